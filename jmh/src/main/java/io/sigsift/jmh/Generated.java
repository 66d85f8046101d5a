package io.sigsift.jmh;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.ReplayScope;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.cli.Main;
import io.sigsift.cli.terminal.Terminal;
import io.sigsift.datasets.CaptureWriter;
import io.sigsift.datasets.Generator;
import io.sigsift.datasets.Share;
import io.sigsift.datasets.Workload;
import io.sigsift.jmh.stage.Reading;
import io.sigsift.wire.Types;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A workload on disk, kept between runs because signing it takes longer than verifying it. */
final class Generated {
  /** Set for the run that only shows that the benchmarks work; workloads are then tiny. */
  static final String BRIEF = "sigsift.bench.brief";

  private final List<String> arguments;
  private final int packets;

  private Generated(List<String> arguments, int packets) {
    this.arguments = arguments;
    this.packets = packets;
  }

  static int scaled(int count) {
    return Boolean.getBoolean(BRIEF) ? Math.min(count, 64) : count;
  }

  /** The workload for a description such as {@code ccnx:rsa2048 tree=128 size=1024}. */
  static Generated of(String description, int packets) throws IOException {
    Workload workload = parse(description);
    workload.packets = scaled(packets);
    workload.keys = Math.min(workload.keys, workload.packets);
    Path folder =
        Path.of(
                System.getProperty(
                    "sigsift.bench.workloads", Bench.HOME.resolve("target/workloads").toString()),
                description.replaceAll("[^a-z0-9]", "-") + "-" + workload.packets)
            .toAbsolutePath();
    Path arguments = folder.resolve("arguments");
    if (!Files.exists(arguments)) {
      Files.write(arguments, new Generator(workload, folder).generate());
    }
    return new Generated(Files.readAllLines(arguments), workload.packets);
  }

  /** Enough packets to keep this engine busy for a second or two. */
  static Generated ofP256For(String engine) throws IOException {
    return of("ndn:p256", engine.equals("simd") ? 400_000 : 50_000);
  }

  static Workload parse(String description) {
    List<String> words = List.of(description.split(" ", -1));
    Workload workload = new Workload();
    workload.mix = Share.parse(words.get(0));
    workload.container =
        workload.isEnvelopes() ? CaptureWriter.Container.RAW : CaptureWriter.Container.PCAP;
    for (String word : words.subList(1, words.size())) {
      int value = Integer.parseInt(word.substring(word.indexOf('=') + 1));
      switch (word.substring(0, word.indexOf('='))) {
        case "size" -> workload.size = value;
        case "keys" -> workload.keys = value;
        case "tree" -> workload.treeSize = value;
        case "forge" -> workload.forgeEvery = value;
        case "late" -> workload.lateCertificates = value != 0;
        case "copies" -> workload.copies = value;
        default -> throw new IllegalArgumentException(word);
      }
    }
    return workload;
  }

  int packets() {
    return packets;
  }

  Path file() {
    return Path.of(arguments.get(arguments.size() - 1));
  }

  /** Runs the whole command in this process, and fails unless every record passes. */
  void verify(String... options) {
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    String[] call =
        Stream.of(List.of("verify", "--allow-unsigned"), List.of(options), arguments)
            .flatMap(List::stream)
            .toArray(String[]::new);
    if (Main.run(new Terminal(OutputStream.nullOutputStream(), errors, false), call) != 0) {
      throw new IllegalStateException("the workload did not verify: " + errors.toString(UTF_8));
    }
  }

  /** The command as a new process, which must count the verdicts that the generator expects. */
  NewProcess newProcess(String... options) throws IOException {
    return new NewProcess(
        Stream.concat(Stream.of(options), arguments.stream()).toList(), null, expected());
  }

  /** Every key is in the workload but the root's, so that only the certificates have none. */
  NewProcess newProcessWithoutTrust(String... options) throws IOException {
    return new NewProcess(
        Stream.concat(Stream.of(options), Stream.of(file().toString())).toList(),
        null,
        String.format(
            Locale.ROOT,
            "%,d no-key, %,d untrusted",
            expectedVerdicts().size() - packets,
            packets));
  }

  private String expected() throws IOException {
    List<String> verdicts = expectedVerdicts();
    return Stream.of(Verdict.values())
        .map(Verdict::code)
        .filter(verdicts::contains)
        .map(
            code ->
                String.format(Locale.ROOT, "%,d %s", Collections.frequency(verdicts, code), code))
        .collect(Collectors.joining(", "));
  }

  private List<String> expectedVerdicts() throws IOException {
    try (Stream<String> rows = Files.lines(file().resolveSibling("expected.tsv"))) {
      return rows.skip(1).map(row -> row.substring(row.lastIndexOf('\t') + 1).intern()).toList();
    }
  }

  List<String> trustArguments() {
    return arguments.subList(0, arguments.size() - 1);
  }

  /** Options that trust the workload's keys. */
  Verifier.Builder options() {
    Verifier.Builder options = Verifier.builder().replay(ReplayScope.OFF);
    for (int i = 0; i + 1 < arguments.size(); i += 2) {
      options.option(arguments.get(i).substring("--".length()), arguments.get(i + 1));
    }
    return options;
  }

  /** The certificates, and after them the packets. */
  List<byte[]> messages() throws IOException {
    List<byte[]> messages = new ArrayList<>();
    Reading.files(file(), (bytes, from, to) -> messages.add(Arrays.copyOfRange(bytes, from, to)));
    return messages;
  }

  /** The packets without the certificates. */
  List<byte[]> ownPackets() throws IOException {
    List<byte[]> all = messages();
    return all.subList(certificatesAmong(all), all.size());
  }

  /**
   * How many of the {@link #messages} are certificates. Manifests are not, and lie among the
   * packets.
   */
  int certificatesAmong(List<byte[]> messages) {
    return messages.get(0)[0] == Types.DATA ? messages.size() - packets : 0;
  }
}
