package io.sigsift.jmh;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sigsift.offload.service.Address;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.StandardSocketOptions;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Floods one link of a guard with twice what it can verify, beside a quiet link, in a heap of 256
 * MiB. It prints the guard's memory as it goes, and fails if a forgery passes or a packet is
 * neither passed nor counted.
 */
final class Soak {
  private static final int PACKETS = 50_000;
  private static final int REPORTS = 10;
  private static final long PING_MILLIS = 10;
  private static final Duration CALIBRATION = Duration.ofSeconds(5);
  private static final byte[] MARK = "forgery".getBytes(US_ASCII);

  /** A link of the guard's, with both its parties. */
  private static final class Link {
    final DatagramChannel forwarder = socket();
    final DatagramChannel neighbour = socket();
    final AtomicLong sent = new AtomicLong();
    final AtomicLong received = new AtomicLong();
    final AtomicLong forged = new AtomicLong();

    Link() throws IOException {}

    String table(String name) throws IOException {
      int bind;
      try (DatagramChannel free = socket()) {
        bind = free.socket().getLocalPort();
      }
      neighbour.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), bind));
      return "[link.%s]%nforwarder = '%s'%nupstream = '%s'%nbind = '%s'%n"
          .formatted(
              name,
              new Address("udp", forwarder.getLocalAddress()),
              new Address("udp", neighbour.getLocalAddress()),
              new Address("udp", neighbour.getRemoteAddress()));
    }

    void send(byte[] packet) throws IOException {
      neighbour.write(ByteBuffer.wrap(packet));
      sent.incrementAndGet();
    }

    /** All but the guard's own Interests must be among the good packets. */
    Void receive(Set<ByteBuffer> good) throws IOException {
      for (ByteBuffer bytes = ByteBuffer.allocate(1 << 16); ; bytes.clear()) {
        forwarder.receive(bytes);
        if (bytes.flip().get(0) != Types.INTEREST) {
          (good.contains(bytes) ? received : forged).incrementAndGet();
        }
      }
    }

    private static DatagramChannel socket() throws IOException {
      return DatagramChannel.open()
          .setOption(StandardSocketOptions.SO_RCVBUF, 4 << 20)
          .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    }
  }

  private final Generated generated = Generated.of("ndn:p256", PACKETS);
  private final List<byte[]> good = generated.ownPackets();
  private final Link flooded = new Link();
  private final Link quiet = new Link();
  private final NdnSigner stranger =
      NdnSigner.of(SigningKey.fromSeed(KeyAlgorithm.P256, 99), "/stranger/KEY/00000000");
  private final byte[] underUnknownKey = stranger.data("/stranger/a", MARK);
  private final int metricsPort;
  private long offered;
  private int collections;

  private Soak() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      metricsPort = free.getLocalPort();
    }
  }

  static void run(Duration length) throws Exception {
    Soak soak = new Soak();
    Path config = Files.createTempFile("sigsift-soak", ".toml");
    Path heapLog = Files.createTempFile("sigsift-soak", ".log");
    ExecutorService threads = Executors.newCachedThreadPool();
    Process guard = soak.start(config, heapLog);
    try {
      soak.flood(length, guard, heapLog, threads);
    } finally {
      threads.shutdownNow();
      guard.destroyForcibly();
      Files.delete(config);
      Files.delete(heapLog);
    }
  }

  /** A cache this small leaves every packet to the engine, though the packets come round again. */
  private Process start(Path config, Path heapLog) throws IOException {
    Files.writeString(config, flooded.table("flooded") + quiet.table("quiet"));
    List<String> call =
        new ArrayList<>(
            List.of(
                NewProcess.LAUNCHER,
                "guard",
                "--config",
                config.toString(),
                "--cache-size",
                "1024",
                "--metrics",
                "localhost:" + metricsPort));
    call.addAll(generated.trustArguments());
    ProcessBuilder process =
        new ProcessBuilder(call).redirectOutput(ProcessBuilder.Redirect.DISCARD);
    process.environment().put("JAVA_OPTS", "-Xmx256m -Xlog:gc:file=" + heapLog + "::filecount=0");
    Process guard = process.start();
    BufferedReader errors = guard.errorReader(UTF_8);
    for (String line = ""; !line.startsWith("listening"); ) {
      line = requireNonNull(errors.readLine(), "the guard did not start");
    }
    Thread drain =
        new Thread(
            () ->
                errors
                    .lines()
                    .filter(line -> !line.contains("could not be written"))
                    .forEach(System.out::println));
    drain.setDaemon(true);
    drain.start();
    return guard;
  }

  private void flood(Duration length, Process guard, Path heapLog, ExecutorService threads)
      throws Exception {
    List<byte[]> all = generated.messages();
    Set<ByteBuffer> honest = all.stream().map(ByteBuffer::wrap).collect(Collectors.toSet());
    for (byte[] certificate : all.subList(0, all.size() - good.size())) {
      flooded.send(certificate);
    }
    List<Future<Void>> parties =
        List.of(
            threads.submit(() -> flooded.receive(honest)),
            threads.submit(() -> quiet.receive(honest)));
    Duration trial = length.compareTo(CALIBRATION) < 0 ? length : CALIBRATION;
    double capacity = 20_000;
    for (int round = 0; round < 3; round++) {
      double before = sum("sigsift_verifications_total");
      offer(1.5 * capacity, trial, false);
      capacity =
          Math.max(
              1000,
              (sum("sigsift_verifications_total") - before) * 1e3 / (double) trial.toMillis());
    }
    System.out.printf("capacity %,.0f a second; offering twice that%n", capacity);
    for (int report = 1; report <= REPORTS; report++) {
      offer(2 * capacity, length.dividedBy(REPORTS), true);
      System.out.printf(
          "%5d s  sent %,d  passed %,d  least heap after a collection %s MiB  resident %.0f MB%n",
          length.multipliedBy(report).dividedBy(REPORTS).toSeconds(),
          flooded.sent.get(),
          flooded.received.get(),
          leastHeapIn(heapLog),
          NewProcess.megabytes(guard, "VmRSS:"));
    }
    for (Future<Void> party : parties) {
      if (party.isDone()) {
        party.get();
      }
    }
    account();
  }

  private void offer(double perSecond, Duration length, boolean hostile) throws IOException {
    long start = System.nanoTime();
    long first = offered;
    long pings = 0;
    for (long elapsed = 0; elapsed < length.toNanos(); elapsed = System.nanoTime() - start) {
      while ((double) (offered - first) < perSecond * (double) elapsed / 1e9) {
        flooded.send(hostile ? hostilePacket(offered) : good.get((int) (offered % good.size())));
        offered++;
      }
      for (; hostile && pings < TimeUnit.NANOSECONDS.toMillis(elapsed) / PING_MILLIS; pings++) {
        quiet.send(good.get((int) (pings % good.size())));
      }
      LockSupport.parkNanos(500_000);
    }
  }

  /** Of twenty, four are altered, one names a new key, and one is a fragment that stays alone. */
  private byte[] hostilePacket(long number) {
    byte[] packet = good.get((int) (number % good.size()));
    int sort = (int) (number % 20);
    if (sort < 4) {
      byte[] altered = packet.clone();
      System.arraycopy(MARK, 0, altered, altered.length / 2, MARK.length);
      return altered;
    }
    if (sort == 4) {
      String text = new String(underUnknownKey, ISO_8859_1);
      return text.replace("00000000", HexFormat.of().toHexDigits((int) number))
          .getBytes(ISO_8859_1);
    }
    return sort > 5
        ? packet
        : TlvWriter.element(
            Types.LP_PACKET,
            new TlvWriter()
                .addNumber(Types.LP_SEQUENCE, number)
                .addNumber(Types.LP_FRAG_COUNT, 2)
                .add(Types.LP_FRAGMENT, packet)
                .toByteArray());
  }

  private void account() throws IOException, InterruptedException {
    long sent = flooded.sent.get() + quiet.sent.get();
    long passed = 0;
    long dropped = 0;
    long lost = 0;
    // What is held for a key or a fragment is given up within seconds.
    for (int tries = 0; tries < 30 && passed + dropped + lost != sent; tries++) {
      Thread.sleep(500);
      passed = (long) sum("sigsift_link_passed_total\\{.*side=\"forwarder\"}");
      dropped = (long) sum("sigsift_drops_total\\{.*}");
      lost = (long) sum("sigsift_socket_drops_total");
    }
    long forged = flooded.forged.get() + quiet.forged.get();
    System.out.printf(
        "sent %,d = passed %,d + dropped %,d + dropped by Linux %,d; forgeries through: %d; the"
            + " quiet link passed %,d of %,d%n",
        sent, passed, dropped, lost, forged, quiet.received.get(), quiet.sent.get());
    if (forged > 0 || passed + dropped + lost != sent) {
      throw new IllegalStateException("a forgery passed, or a packet is not accounted for");
    }
  }

  private double sum(String series) throws IOException {
    try (InputStream page =
        URI.create("http://localhost:" + metricsPort + "/metrics").toURL().openStream()) {
      return new String(page.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> line.matches(series + " .*"))
          .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
          .sum();
    }
  }

  /** Among the collections since the last call. */
  private String leastHeapIn(Path log) throws IOException {
    List<Integer> after =
        Pattern.compile("->(\\d+)M")
            .matcher(Files.readString(log))
            .results()
            .map(match -> Integer.valueOf(match.group(1)))
            .toList();
    Optional<Integer> least = after.stream().skip(collections).min(Integer::compare);
    collections = after.size();
    return least.map(String::valueOf).orElse("?");
  }
}
