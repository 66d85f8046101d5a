package io.sigsift.cli.command;

import io.sigsift.CertificateEntry;
import io.sigsift.KeyEntry;
import io.sigsift.Rules;
import io.sigsift.Session;
import io.sigsift.Summary;
import io.sigsift.Verifier;
import io.sigsift.cli.summary.SummaryText;
import io.sigsift.cli.terminal.ExitStatus;
import io.sigsift.cli.terminal.OutputFile;
import io.sigsift.cli.terminal.Terminal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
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
public final class KeysCommand implements Callable<Integer> {
  private static final int MAX_INDENT = 30;

  @Mixin Inputs arguments = new Inputs();

  @Option(
      names = "--export",
      paramLabel = "DIR",
      description = "Save each certificate, key object and embedded key there, for --certs.")
  @Nullable Path export;

  @Mixin final TrustOptions trust;

  private final Terminal terminal;
  private final Map<String, Long> signed = new LinkedHashMap<>();
  private Instant last = Instant.MIN;

  public KeysCommand(Terminal terminal, ConfigFiles configs) {
    this.trust = new TrustOptions(configs, false);
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    Verifier verifier = trust.load(terminal);
    if (export != null) {
      refuseTrustedFolder(export, verifier.rules());
    }
    try (Inputs given = arguments;
        Session session = verifier.open(Session.Mode.LAZY_KEYS)) {
      session.keepPackets(result -> false);
      Summary summary =
          given.verify(
              terminal,
              session,
              result -> {
                last = result.judgedAt().isAfter(last) ? result.judgedAt() : last;
                result.signer().ifPresent(key -> signed.merge(key, 1L, Long::sum));
              });
      if (summary.records() > 0) {
        List<KeyEntry> keys = session.keys(last);
        print(keys);
        if (export != null) {
          export(keys, Files.createDirectories(export));
        }
      } else if (summary.errors().isEmpty()) {
        terminal.error(Inputs.whyNoRecord(summary, "no packet in any input"));
      }
      return summary.records() > 0 && summary.errors().isEmpty()
          ? ExitStatus.PASSED
          : ExitStatus.ERROR;
    }
  }

  private static void refuseTrustedFolder(Path export, Rules rules) throws IOException {
    for (Path folder : rules.files()) {
      if (OutputFile.liesIn(export, folder)
          && rules.keys().stream().anyMatch(key -> Path.of(key.source()).startsWith(folder))) {
        throw new IllegalArgumentException(
            "--export would write into "
                + folder
                + ", whose keys are trusted, forged ones and all");
      }
    }
  }

  private void print(List<KeyEntry> keys) {
    Map<String, Long> unlisted = new LinkedHashMap<>(signed);
    for (KeyEntry key : keys) {
      String indent = "    ".repeat(Math.min(key.depth(), MAX_INDENT));
      StringBuilder text =
          new StringBuilder(
              indent
                  + key
                  + ", signed "
                  + SummaryText.plural(signed.getOrDefault(key.digest(), 0L), "packet")
                  + "\n");
      key.givenUntil()
          .ifPresent(
              end ->
                  text.append(indent)
                      .append("  - given, with a certificate that ends ")
                      .append(end.truncatedTo(ChronoUnit.SECONDS))
                      .append('\n'));
      for (CertificateEntry certificate : key.certificates()) {
        text.append(indent)
            .append("  - ")
            .append(Terminal.printable(certificate.toString()))
            .append('\n');
      }
      text.toString()
          .lines()
          .forEach(
              line ->
                  terminal.print(
                      terminal.outScreen().fold(line, Math.min(indent.length(), MAX_INDENT) + 4)));
      unlisted.remove(key.digest());
    }
    unlisted.forEach(
        (key, count) ->
            terminal.print(
                key
                    + "  in an envelope's own certificate, untrusted, signed "
                    + SummaryText.plural(count, "envelope")
                    + "\n"));
    terminal.print(
        keys.isEmpty() && unlisted.isEmpty()
            ? "no keys\n"
            : "\nTrust is as of " + last + ", the time of the last packet.\n");
  }

  /** A file's name ends with a digest of its bytes, so one that exists already holds the same. */
  private void export(List<KeyEntry> keys, Path folder) throws IOException {
    int count = 0;
    for (KeyEntry key : keys) {
      String stem =
          key.label()
              .replaceFirst("/KEY/[^/]*$", "")
              .replaceAll("[^A-Za-z0-9]+", "-")
              .replaceFirst("^-", "");
      for (CertificateEntry certificate : key.certificates()) {
        byte[] bytes = certificate.fileBytes();
        Path file =
            folder.resolve(
                (stem.isEmpty() ? "key" : stem.substring(0, Math.min(stem.length(), 60)))
                    + "-"
                    + HexFormat.of().formatHex(OutputFile.sha256(bytes), 0, 12)
                    + certificate.fileSuffix());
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
            + ". They are safe for --certs, and may include forged ones.\n");
  }
}
