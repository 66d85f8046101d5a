package io.sigsift.datasets;

import io.sigsift.Kind;
import io.sigsift.Verdict;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.Pem;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Writes a workload into a folder: the packets, the keys to trust and the expected verdicts. */
public final class Generator {
  private static final String ROOT_NAME = "/bench/KEY/root";
  private static final int BLOCK_PACKETS = 2048;
  private static final int BLOCK_BYTES = 8 << 20;

  /** A copy follows its original within this many distinct packets. */
  private static final int COPY_DISTANCE = 256;

  private static final long NANOS_BETWEEN_FRAMES = 10_000;

  private final Workload workload;
  private final Path folder;
  private final List<Publisher> publishers = new ArrayList<>();
  private final List<String> arguments = new ArrayList<>();
  private final AtomicLong written = new AtomicLong();
  private long frame;

  /** Throws IllegalArgumentException if the workload is impossible. */
  public Generator(Workload workload, Path folder) {
    workload.check();
    this.workload = workload;
    this.folder = folder;
  }

  /** The packets written so far; any thread may ask. */
  public long written() {
    return written.get();
  }

  /** Writes the files, and returns the arguments with which {@code sigsift verify} checks them. */
  public List<String> generate() throws IOException {
    Files.createDirectories(folder);
    IntStream.range(0, workload.mix.size())
        .forEach(index -> publishers.add(new Publisher(workload, index)));
    Path file =
        folder.resolve(
            "workload."
                + (workload.isEnvelopes()
                    ? "jsonl"
                    : workload.container.name().toLowerCase(Locale.ROOT)));
    int distinct = (workload.packets - 1) / workload.copies + 1;
    int unit = publishers.stream().mapToInt(Publisher::unitSize).max().orElseThrow();
    int block = unit * Math.max(1, Math.min(BLOCK_PACKETS, BLOCK_BYTES / workload.size) / unit);
    try (CaptureWriter capture =
            new CaptureWriter(Files.newOutputStream(file), workload.container);
        Writer expected = Files.newBufferedWriter(folder.resolve("expected.tsv"))) {
      expected.write("frame\tkind\tname\tverdict\n");
      Map<String, Planned> late = new LinkedHashMap<>();
      for (Planned certificate : writeKeys()) {
        if (workload.lateCertificates) {
          late.put(
              certificate.name().substring(0, certificate.name().indexOf("/KEY/")), certificate);
        } else {
          write(certificate, capture, expected);
        }
      }
      Deque<CompletableFuture<List<Planned>>> ahead = new ArrayDeque<>();
      ForkJoinPool pool = new ForkJoinPool();
      try {
        for (long next = 0; written.get() < workload.packets; ) {
          for (; next < distinct && ahead.size() <= 2 * pool.getParallelism(); next += block) {
            long first = next;
            ahead.add(
                CompletableFuture.supplyAsync(
                    () -> block(first, (int) Math.min(block, distinct - first)), pool));
          }
          List<Planned> packets = ahead.remove().join();
          for (int i = 0; i < packets.size() && written.get() < workload.packets; i++) {
            write(packets.get(i), capture, expected);
            written.addAndGet(packets.get(i).isManifest() ? 0 : 1);
            Planned certificate = late.isEmpty() ? null : late.remove(identityOf(packets.get(i)));
            if (certificate != null) {
              write(certificate, capture, expected);
            }
          }
        }
      } finally {
        pool.shutdownNow();
      }
      for (Planned unused : late.values()) {
        write(unused, capture, expected);
      }
    }
    arguments.add(file.toString());
    return List.copyOf(arguments);
  }

  /**
   * NDN keys are certified by one root, in the workload itself; other keys are trusted directly.
   */
  private List<Planned> writeKeys() throws IOException {
    SigningKey rootKey = SigningKey.fromSeed(KeyAlgorithm.P256, workload.seed);
    NdnSigner root = NdnSigner.of(rootKey, ROOT_NAME);
    List<Planned> certificates = new ArrayList<>();
    StringBuilder anchors = new StringBuilder();
    for (Publisher publisher : publishers) {
      List<SigningKey> keys = publisher.keys();
      if (publisher.hasSecrets()) {
        for (int key = 0; key < keys.size(); key++) {
          Path secret =
              Files.write(
                  folder.resolve("hmac-" + publishers.indexOf(publisher) + "-" + key + ".secret"),
                  publisher.secret(key));
          arguments.addAll(List.of("--hmac", publisher.keyName(key) + "=" + secret));
        }
      } else if (publisher.share().isNdn()) {
        certificates.addAll(
            IntStream.range(0, keys.size())
                .parallel()
                .mapToObj(key -> certify(root, publisher.keyName(key), keys.get(key)))
                .toList());
      } else {
        keys.forEach(key -> anchors.append(Pem.encode("PUBLIC KEY", key.publicKey())));
      }
    }
    if (!certificates.isEmpty()) {
      anchors.append(Pem.encode("NDN CERT", certify(root, ROOT_NAME, rootKey).bytes()));
    }
    if (!anchors.isEmpty()) {
      arguments.addAll(
          List.of("--trust", Files.writeString(folder.resolve("anchors.pem"), anchors).toString()));
    }
    return certificates;
  }

  /** An NDN packet is named for its signer's identity and then its number. */
  private static String identityOf(Planned packet) {
    return packet.name().substring(0, Math.max(0, packet.name().indexOf("/seq=")));
  }

  private static Planned certify(NdnSigner root, String keyName, SigningKey key) {
    String name = keyName + "/root/v=1";
    return new Planned(
        root.certificate(
            name, key.publicKey(), Workload.START, Workload.START.plus(36_525, ChronoUnit.DAYS)),
        Kind.NDN_DATA,
        name,
        Verdict.VALID);
  }

  /** Depends on the seed and its place alone, so that blocks can be made in any order. */
  private List<Planned> block(long first, int count) {
    record Placed(double place, Planned packet) {}
    SplittableRandom random = new SplittableRandom(mix(workload.seed) ^ mix(~first));
    List<Placed> placed = new ArrayList<>();
    for (int made = 0; made < count; ) {
      Publisher publisher = pick(random);
      for (Planned packet :
          publisher.publish(first + made, Math.min(publisher.unitSize(), count - made), random)) {
        placed.add(new Placed(made, packet));
        if (packet.isManifest()) {
          continue;
        }
        for (int copy = 1; copy < workload.copies; copy++) {
          placed.add(new Placed(made + random.nextDouble(COPY_DISTANCE), packet.again()));
        }
        made++;
      }
    }
    return placed.stream()
        .sorted(Comparator.comparingDouble(Placed::place))
        .map(Placed::packet)
        .toList();
  }

  private Publisher pick(SplittableRandom random) {
    ToDoubleFunction<Publisher> chance =
        publisher -> (double) publisher.share().weight() / publisher.unitSize();
    double point = random.nextDouble(publishers.stream().mapToDouble(chance).sum());
    int index = 0;
    for (;
        index < publishers.size() - 1 && point >= chance.applyAsDouble(publishers.get(index));
        index++) {
      point -= chance.applyAsDouble(publishers.get(index));
    }
    return publishers.get(index);
  }

  private void write(Planned packet, CaptureWriter capture, Writer expected) throws IOException {
    capture.write(
        packet.bytes(),
        packet.kind() == Kind.CCNX_CONTENT || packet.kind() == Kind.CCNX1_CONTENT
            ? CaptureWriter.CCNX_PORT
            : CaptureWriter.NDN_PORT,
        Workload.START.plusNanos(frame++ * NANOS_BETWEEN_FRAMES));
    expected.write(
        frame
            + "\t"
            + packet.kind().code()
            + "\t"
            + packet.name()
            + "\t"
            + packet.verdict().code()
            + "\n");
  }

  /** A seed fixes a workload's bytes, so this must never change. */
  private static long mix(long seed) {
    long product = (seed ^ (seed >>> 32)) * 0x9e3779b97f4a7c15L;
    return product ^ (product >>> 32);
  }
}
