package io.sigsift.offload.serve;

import static io.sigsift.offload.Keys.FORGED;
import static io.sigsift.offload.Keys.GOOD;
import static io.sigsift.offload.Keys.ROOT;
import static io.sigsift.offload.Keys.ROOT_KEY;
import static io.sigsift.offload.Keys.SITE;
import static io.sigsift.offload.Keys.SITE_CERTIFICATE;
import static io.sigsift.offload.Keys.USER;
import static io.sigsift.offload.Keys.USER_CERTIFICATE;
import static io.sigsift.offload.Keys.X;
import static io.sigsift.offload.Keys.certify;
import static io.sigsift.offload.Keys.trusting;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.Verdict;
import io.sigsift.offload.Keys;
import io.sigsift.offload.client.VerdictClient;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.SocketAccess;
import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.InterestFields;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class VerdictServiceTest {
  @TempDir Path folder;
  private VerdictService service;
  private SocketAddress address;

  @BeforeEach
  void start() throws IOException {
    service = new VerdictService(trusting(0), 10_000);
    address = service.listen(Address.parse("unix:" + folder.resolve("socket"), "unix")).socket();
  }

  @AfterEach
  void stop() throws IOException {
    service.close();
  }

  private List<String> ask(byte[]... packets) throws IOException {
    try (VerdictClient client = VerdictClient.connect(address)) {
      for (byte[] packet : packets) {
        client.send(packet);
      }
      client.flush();
      List<String> answers = new ArrayList<>();
      while (answers.size() < packets.length) {
        VerdictClient.Reply reply = client.receive();
        answers.add(
            reply.verdict().code() + reply.reason().map(reason -> " " + reason.code()).orElse(""));
      }
      return answers;
    }
  }

  private static ByteBuffer request(byte[] packet) {
    return ByteBuffer.allocate(4 + packet.length).putInt(packet.length).put(packet).flip();
  }

  @Test
  void answersEveryFormatInOrderAndLearnsInArrivalOrder() throws IOException {
    byte[] data = USER.data("/org/site/amy/a", X);

    assertThat(
            ask(
                data,
                SITE_CERTIFICATE,
                USER_CERTIFICATE,
                data,
                FORGED,
                new byte[0],
                TlvWriter.element(Types.LP_PACKET, TlvWriter.element(Types.LP_FRAGMENT, GOOD)),
                CcnxSigner.of(ROOT_KEY).object("/a", X),
                DsseSigner.of(ROOT_KEY).envelope("a", X)))
        .containsExactly(
            "no-key unknown-key",
            "valid",
            "valid",
            "valid",
            "invalid bad-signature",
            "malformed not-a-packet",
            "valid",
            "valid",
            "valid");
    assertThat(
            PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.resolve("socket"))))
        .isEqualTo("rw-------");
  }

  @Test
  void aReloadLeavesNoStaleTrustAndKeepsCertificatesAndReplayState() throws IOException {
    byte[] interest =
        USER.interest("/org/site/amy/do", X, InterestFields.none().withSequenceNumber(1));
    assertThat(ask(SITE_CERTIFICATE, USER_CERTIFICATE, interest)).containsOnly("valid");

    service.reload(trusting(7));
    assertThat(ask(GOOD, interest))
        .containsExactly("invalid bad-signature", "untrusted bad-certificate");
    service.reload(trusting(0));
    assertThat(ask(GOOD, interest)).containsExactly("valid", "replayed stale-sequence-number");
  }

  @Test
  void anInterestFromBeforeItStartedMayHaveBeenUsed() throws IOException {
    InterestFields earlier = InterestFields.none().withTime(Instant.now().minusSeconds(50));
    InterestFields current = InterestFields.none().withTime(Instant.now());

    assertThat(ask(ROOT.interest("/do", X, earlier), ROOT.interest("/do", X, current)))
        .containsExactly("replayed before-start", "valid");
  }

  @Test
  void certificatesExpireWhileItRuns() throws Exception {
    Instant end = Instant.now().plusSeconds(3).truncatedTo(ChronoUnit.SECONDS);
    byte[] data = SITE.data("/org/site/a", X);
    assertThat(ask(certify(ROOT, "/org/site/KEY/1", 1, end), data)).containsOnly("valid");

    Thread.sleep(Duration.between(Instant.now(), end).toMillis() + 20);
    assertThat(ask(data)).containsExactly("untrusted certificate-expired");
  }

  @Test
  void anOversizedOrCutRequestEndsOnlyItsConnectionAfterTheEarlierReplies() throws IOException {
    for (int length : new int[] {-1, 10_001, 500}) {
      try (SocketChannel raw = SocketChannel.open(address)) {
        raw.write(new ByteBuffer[] {request(FORGED), ByteBuffer.allocate(9).putInt(0, length)});
        if (length == 500) {
          raw.shutdownOutput();
        }
        assertThat(Channels.newInputStream(raw).readAllBytes()).containsExactly(7, 60);
      }
    }
    assertThat(ask(GOOD)).containsExactly("valid");
  }

  @Test
  void aClientThatNeverReadsIsStoppedAndStallsNobody() throws Exception {
    try (SocketChannel flood = SocketChannel.open(address)) {
      flood.configureBlocking(false);
      long sent = 0;
      // Zeros are empty requests, which cost least and so pile up replies fastest.
      for (int refusals = 0; refusals < 5; ) {
        int written = flood.write(ByteBuffer.allocate(1 << 16));
        sent += written;
        refusals = written > 0 ? 0 : refusals + 1;
        assertThat(sent).as("back-pressure").isLessThan(64 << 20);
        Thread.sleep(written > 0 ? 0 : 100);
      }

      assertThat(ask(GOOD, FORGED)).containsExactly("valid", "invalid bad-signature");
    }
  }

  @Test
  void stoppingAnswersWhatWasAccepted() throws IOException {
    List<byte[]> packets = IntStream.range(0, 40).mapToObj(i -> ROOT.data("/" + i, X)).toList();
    try (VerdictClient client = VerdictClient.connect(address)) {
      ask(GOOD);
      for (byte[] packet : packets) {
        client.send(packet);
      }
      client.flush();
      client.receive();
      while (service.metrics().count(Verdict.VALID) + service.metrics().queued.get() < 41) {
        Thread.onSpinWait();
      }
      service.stop();

      for (int i = 1; i < packets.size(); i++) {
        assertThat(client.receive().verdict()).isEqualTo(Verdict.VALID);
      }
      assertThatThrownBy(client::receive).isInstanceOf(EOFException.class);
    }
    service.await();
  }

  @Test
  void refusesASocketThatIsInUse() throws IOException {
    try (VerdictService second = new VerdictService(trusting(0), 100)) {
      assertThatThrownBy(() -> second.listen(new Address("unix", address)))
          .hasMessageContaining("listens there already");
      assertThatThrownBy(
              () ->
                  second.listen(
                      Address.parse("unix:" + Files.createFile(folder.resolve("plain")), "unix")))
          .hasMessageContaining("no socket");
    }
    assertThat(ask(GOOD)).containsExactly("valid");
  }

  @Test
  void removesOnlyTheSocketThatItMade() throws IOException {
    Address path = Address.parse("unix:" + folder.resolve("shared"), "unix");
    try (VerdictService successor = new VerdictService(trusting(0), 100)) {
      try (VerdictService first = new VerdictService(trusting(0), 100)) {
        first.listen(path);
        Files.delete(folder.resolve("shared"));
        successor.listen(path);
      }
      assertThat(folder.resolve("shared")).exists();
    }
    assertThat(folder.resolve("shared")).doesNotExist();
  }

  @Test
  void theSocketHasTheModeAndGroupThatWereAskedFor() throws IOException {
    Path socket = folder.resolve("open");
    String group = Files.getAttribute(folder, "unix:gid").toString();
    try (VerdictService open =
            new VerdictService(trusting(0), 100, new SocketAccess("0660", group));
        VerdictService wrong =
            new VerdictService(trusting(0), 100, new SocketAccess("660", "no such group"))) {
      assertThatThrownBy(() -> wrong.listen(Address.parse("unix:" + socket, "unix")))
          .hasMessageContaining("there is no group");
      open.listen(Address.parse("unix:" + socket, "unix"));
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(socket)))
          .isEqualTo("rw-rw----");
    }
    assertThatThrownBy(() -> new SocketAccess(Integer.toString(0660), null))
        .hasMessageContaining("not a mode");
  }

  /** Room for eight of the largest requests, so that nearly every client must wait. */
  private void restartWithLittleMemory() throws IOException {
    service.close();
    service = new VerdictService(trusting(0), 10_000, SocketAccess.OWNER_ONLY, 0);
    service.listen(new Address("unix", address));
  }

  @Test
  void clientsThatPipelinePastItsMemoryAreAllAnswered() throws Exception {
    restartWithLittleMemory();
    byte[] large = ROOT.data("/large", new byte[9000]);
    byte[][] packets =
        IntStream.range(0, 60).mapToObj(i -> i % 3 == 0 ? FORGED : large).toArray(byte[][]::new);
    List<String> expected =
        Stream.of(packets)
            .map(packet -> packet == large ? "valid" : "invalid bad-signature")
            .toList();

    ExecutorService clients = Executors.newCachedThreadPool();
    for (Future<List<String>> answers :
        clients.invokeAll(Collections.<Callable<List<String>>>nCopies(50, () -> ask(packets)))) {
      assertThat(answers.get()).isEqualTo(expected);
    }
    clients.shutdown();
    assertThat(service.metrics().drops("overload")).isZero();
  }

  @Test
  void clientsThatStallInARequestCannotKeepOthersWaiting() throws IOException {
    restartWithLittleMemory();
    List<SocketChannel> stalled = new ArrayList<>();
    for (int i = 0; i < 10; i++) {
      stalled.add(SocketChannel.open(address));
      stalled.get(i).write(request(new byte[10_000]).limit(9000));
    }

    // An early request may slip in before the memory is full.
    for (int i = 0; i < 20; i++) {
      assertThat(ask(ROOT.data("/large", new byte[9500]), GOOD)).containsExactly("valid", "valid");
    }
    assertThat(service.metrics().drops("overload")).isPositive();
    for (SocketChannel channel : stalled) {
      channel.close();
    }
  }

  /** The property {@code sigsift.soak} gives the seconds; the long run takes 600. */
  @Test
  void losesAndReordersNothingUnderManyConnectionsOfWhichSomeDie() throws Exception {
    long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(Integer.getInteger("sigsift.soak", 2));
    LongAdder answers = new LongAdder();
    ExecutorService clients = Executors.newCachedThreadPool();
    List<Future<?>> running =
        IntStream.range(0, 200)
            .<Future<?>>mapToObj(
                seed ->
                    clients.submit(
                        () -> {
                          Random random = new Random(seed);
                          do {
                            answers.add(converse(random));
                            Thread.sleep(random.nextInt(200));
                          } while (System.nanoTime() < end);
                          return null;
                        }))
            .toList();
    clients.shutdown();
    while (!clients.awaitTermination(60, TimeUnit.SECONDS)) {
      System.gc();
      System.out.println(
          answers
              + " answers, "
              + (Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory() >> 10)
              + " KiB of heap in use");
    }

    for (Future<?> client : running) {
      client.get();
    }
    assertThat(answers.sum()).isPositive();
  }

  private int converse(Random random) throws IOException, InterruptedException {
    try (SocketChannel raw = SocketChannel.open(address)) {
      int answered = 0;
      for (int burst = 0; burst < 5; burst++) {
        byte[] expected = new byte[2 * (1 + random.nextInt(20))];
        for (int i = 0; i < expected.length; i += 2) {
          boolean good = random.nextBoolean();
          raw.write(request(good ? GOOD : FORGED));
          expected[i] = (byte) (good ? 1 : 7);
          expected[i + 1] = (byte) (good ? 0 : 60);
        }
        if (random.nextInt(20) == 0) {
          raw.write(request(GOOD).limit(1 + random.nextInt(GOOD.length)));
          break;
        }
        assertThat(Channels.newInputStream(raw).readNBytes(expected.length)).isEqualTo(expected);
        answered += expected.length / 2;
        Thread.sleep(random.nextInt(400));
      }
      return answered;
    }
  }

  @Test
  void answersOverTcpToo() throws IOException {
    address = service.listen(Address.parse("tcp://127.0.0.1:0", "tcp")).socket();

    assertThat(ask(GOOD, FORGED)).containsExactly("valid", "invalid bad-signature");
  }

  @Test
  void carriedDataGivesTheReplyOnlyIfItIsChecked() throws IOException {
    byte[][] requests = {
      Keys.ROOT.data("/a", FORGED), Keys.ROOT.data("/a", GOOD), Keys.announcing(FORGED), GOOD
    };
    assertThat(ask(requests)).containsOnly("valid");

    service.reload(Keys.checkingCarried());

    assertThat(ask(requests))
        .containsExactly("invalid bad-signature", "valid", "invalid bad-signature", "valid");
    assertThat(ask(requests[0])).as("alone, on the loop").containsExactly("invalid bad-signature");
  }
}
