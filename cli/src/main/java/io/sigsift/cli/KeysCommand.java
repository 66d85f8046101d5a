package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.capture.Armour;
import io.sigsift.capture.Input;
import io.sigsift.crypto.Hash;
import io.sigsift.explain.KeyTree;
import io.sigsift.packet.Bytes;
import io.sigsift.pipeline.InputRun;
import io.sigsift.pipeline.Tally;
import io.sigsift.trust.Certificate;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sigsift keys}. */
@Command(
    name = "keys",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Lists the keys and certificates of the inputs as a tree.",
    footer = {"%nExample:", "  sigsift keys --trust root.ndncert trace.pcap --export certs/"})
final class KeysCommand implements Callable<Integer> {
  private static final int MAX_INDENT = 30;

  @Mixin Inputs arguments = new Inputs();

  @Option(
      names = "--export",
      paramLabel = "DIR",
      description =
          "Save each certificate, key object and embedded key there, for --certs or --trust.")
  @Nullable Path export;

  @Mixin TrustOptions trust = new TrustOptions();

  private final Terminal terminal;
  private final Map<Bytes, Long> signed = new LinkedHashMap<>();
  private long lastMillis = Long.MIN_VALUE;

  KeysCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    List<Input> inputs = arguments.expand();
    try (InputRun run = new InputRun(trust.load(terminal), inputs)) {
      Inputs.verify(
          terminal,
          inputs,
          run,
          packet -> {
            lastMillis = Math.max(lastMillis, packet.clockMillis);
            if (packet.signer != null) {
              signed.merge(packet.signer, 1L, Long::sum);
            }
          });
      if (run.tally().records() > 0) {
        run.discover(true);
        List<KeyTree.Entry> entries = KeyTree.of(run.formats().rings(), lastMillis);
        print(entries);
        if (export != null) {
          export(entries, Files.createDirectories(export));
        }
      } else if (run.coverage().errors().isEmpty()) {
        terminal.error("no packet in any input");
      }
      return run.tally().records() > 0 && run.coverage().errors().isEmpty()
          ? Tally.PASSED
          : Tally.ERROR;
    }
  }

  private void print(List<KeyTree.Entry> entries) {
    Map<Bytes, Long> unlisted = new LinkedHashMap<>(signed);
    for (KeyTree.Entry entry : entries) {
      String indent = "    ".repeat(Math.min(entry.depth(), MAX_INDENT));
      StringBuilder text =
          new StringBuilder(
              indent
                  + entry.label()
                  + "  "
                  + entry.key().key()
                  + ", "
                  + entry.trust()
                  + ", signed "
                  + SummaryText.plural(signed.getOrDefault(entry.key().fingerprint(), 0L), "packet")
                  + "\n");
      for (Certificate certificate : entry.certificates()) {
        text.append(indent)
            .append("  - ")
            .append(
                Terminal.printable(
                    (certificate.packet().length == 0
                            ? "in a key locator"
                            : "valid " + KeyTree.validity(certificate))
                        + ", from "
                        + certificate.seen()))
            .append('\n');
      }
      terminal.print(text.toString());
      unlisted.remove(entry.key().fingerprint());
    }
    unlisted.forEach(
        (key, count) ->
            terminal.print(
                "sha256:"
                    + key
                    + "  in an envelope's own certificate, untrusted, signed "
                    + SummaryText.plural(count, "envelope")
                    + "\n"));
    terminal.print(
        entries.isEmpty() && unlisted.isEmpty()
            ? "no keys\n"
            : "\nTrust is as of "
                + Instant.ofEpochMilli(lastMillis)
                + ", the time of the last packet.\n");
  }

  /** A file's name ends with a digest of its bytes, so one that exists already holds the same. */
  private void export(List<KeyTree.Entry> entries, Path folder) throws IOException {
    int count = 0;
    for (KeyTree.Entry entry : entries) {
      for (Certificate certificate : entry.certificates()) {
        boolean bare = certificate.packet().length == 0;
        byte[] bytes =
            bare
                ? Armour.write("PUBLIC KEY", certificate.key().encoded()).getBytes(US_ASCII)
                : certificate.name() != null
                    ? Armour.write("", certificate.packet()).getBytes(US_ASCII)
                    : certificate.packet();
        String stem =
            entry
                .label()
                .replaceFirst("/KEY/[^/]*$", "")
                .replaceAll("[^A-Za-z0-9]+", "-")
                .replaceFirst("^-", "");
        Path file =
            folder.resolve(
                (stem.isEmpty() ? "key" : stem.substring(0, Math.min(stem.length(), 60)))
                    + "-"
                    + HexFormat.of().formatHex(Hash.SHA256.of(bytes), 0, 12)
                    + (bare ? ".pem" : certificate.name() != null ? ".ndncert" : ".ccnb"));
        if (!Files.exists(file)) {
          OutputFile.write(file, bytes, false);
        }
        count++;
      }
    }
    terminal.note(
        SummaryText.plural(count, "file")
            + " in "
            + folder
            + ". All are safe for --certs; give --trust only those that you have checked.\n");
  }
}
