package io.sigsift.cli.command;

import io.sigsift.cli.terminal.ExitStatus;
import io.sigsift.cli.terminal.OutputFile;
import io.sigsift.cli.terminal.Progress;
import io.sigsift.cli.terminal.Terminal;
import io.sigsift.datasets.CaptureWriter;
import io.sigsift.datasets.Generator;
import io.sigsift.datasets.Share;
import io.sigsift.datasets.Workload;
import io.sigsift.sign.Ccnx1Signer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sigsift generate}. */
@Command(
    name = "generate",
    sortOptions = false,
    abbreviateSynopsis = true,
    description =
        "Writes a reproducible workload, its trust anchors and its expected verdicts into a"
            + " folder.",
    footer = {
      "%nExample:",
      "  sigsift generate --mix ndn:p256=3,ccnx:rsa2048 --tree 128 --faults 0.01 load/",
      "%nThe keys follow from the seed, so they protect nothing."
    })
public final class GenerateCommand implements Callable<Integer> {
  private final Workload workload = new Workload();

  @Parameters(paramLabel = "DIR", description = "A new or empty folder.")
  String folder = "";

  @Option(names = "--seed", paramLabel = "N", description = "Fixes every byte. Default: 1.")
  long seed = workload.seed;

  @Option(
      names = "--packets",
      paramLabel = "N",
      description = "Records to write, certificates and manifests apart. Default: 100000.")
  int packets = workload.packets;

  @Option(
      names = "--mix",
      paramLabel = "FORMAT:ALGORITHM[=WEIGHT],...",
      description =
          "Formats: ndn, interest, ccnx, ccnx1, dsse, dsse-0.1.0. Algorithms: p256, p384, p521,"
              + " ed25519, rsa2048, rsa3072, rsa4096, hmac, digest. Default: ndn:p256.")
  String mix = "ndn:p256";

  @Option(
      names = "--size",
      paramLabel = "BYTES",
      description = "Content in each packet. Default: 1100.")
  int size = workload.size;

  @Option(
      names = "--keys",
      paramLabel = "N",
      description = "Keys for each entry of the mix. Default: 4.")
  int keys = workload.keys;

  @Option(
      names = "--zipf",
      paramLabel = "EXPONENT",
      description = "How unequal the keys' popularity is. Default: 0, they take turns.")
  double zipf;

  @Option(
      names = "--copies",
      paramLabel = "N",
      description = "How often each packet is seen. Default: 1.")
  int copies = workload.copies;

  @Option(
      names = "--tree",
      paramLabel = "N",
      description = "CCNx objects under one Merkle root or signed manifest. Default: 1.")
  int treeSize = workload.treeSize;

  @Option(
      names = "--dialect",
      paramLabel = "cefore|ccnpy",
      description = "Whose CCNx 1.0 to write. Default: cefore, as in Cefore 0.12.")
  Ccnx1Signer.Dialect dialect = workload.dialect;

  @Option(
      names = "--faults",
      paramLabel = "SHARE",
      description = "The share of packets, from 0 to 1, with a planted fault. Default: 0.")
  double faults;

  @Option(
      names = "--forge-every",
      paramLabel = "N",
      description = "Also forge one packet in N, at even distances. Default: 0, none.")
  int forgeEvery;

  @Option(
      names = "--late-certificates",
      description = "Put each NDN certificate after its key's first packet, not at the start.")
  boolean lateCertificates;

  @Option(
      names = "--container",
      paramLabel = "pcap|pcapng|raw",
      description = "Default: pcap, or raw for envelopes.")
  CaptureWriter.@Nullable Container container;

  @Option(names = "--force", description = "Write into a folder that is not empty.")
  boolean force;

  private final Terminal terminal;

  public GenerateCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    workload.seed = seed;
    workload.packets = packets;
    workload.mix = Share.parse(mix);
    workload.size = size;
    workload.keys = keys;
    workload.zipf = zipf;
    workload.copies = copies;
    workload.treeSize = treeSize;
    workload.dialect = dialect;
    workload.faults = faults;
    workload.forgeEvery = forgeEvery;
    workload.lateCertificates = lateCertificates;
    workload.container =
        container != null
            ? container
            : workload.isEnvelopes() ? CaptureWriter.Container.RAW : CaptureWriter.Container.PCAP;
    Generator generator = new Generator(workload, Values.path(folder));
    String[] present = new File(folder).list();
    if (!force && present != null && present.length > 0) {
      throw new IOException(folder + ": the folder is not empty; --force writes into it");
    }
    if (present != null) {
      refuseTwins(Path.of(folder), present);
    }
    Progress progress = new Progress(terminal, () -> packets, generator::written, "packets", 1);
    List<String> arguments;
    try (progress) {
      arguments = generator.generate();
    }
    terminal.note(
        "The expected verdicts are in "
            + Path.of(folder, "expected.tsv")
            + ". Check the workload with:\n");
    terminal.print(
        terminal
            .outScreen()
            .command(
                0, Stream.concat(Stream.of("sigsift", "verify"), arguments.stream()).toList()));
    return ExitStatus.PASSED;
  }

  /** Through a link, one file of the workload could overwrite another. */
  private static void refuseTwins(Path folder, String[] names) throws IOException {
    Set<Object> files = new HashSet<>();
    for (String name : names) {
      Path file = folder.resolve(name);
      Path place = OutputFile.placeOf(file);
      Object identity =
          Files.exists(place)
              ? Files.readAttributes(place, BasicFileAttributes.class).fileKey()
              : null;
      if (!files.add(identity != null ? identity : place)
          || (Files.isSymbolicLink(file) && place.startsWith(folder.toRealPath()))) {
        throw new IOException(file + ": it is linked to another file of the folder");
      }
    }
  }
}
