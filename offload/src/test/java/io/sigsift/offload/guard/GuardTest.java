package io.sigsift.offload.guard;

import static io.sigsift.offload.Keys.FORGED;
import static io.sigsift.offload.Keys.GOOD;
import static io.sigsift.offload.Keys.ROOT;
import static io.sigsift.offload.Keys.ROOT_KEY;
import static io.sigsift.offload.Keys.SITE;
import static io.sigsift.offload.Keys.SITE_CERTIFICATE;
import static io.sigsift.offload.Keys.USER;
import static io.sigsift.offload.Keys.USER_CERTIFICATE;
import static io.sigsift.offload.Keys.X;
import static io.sigsift.offload.Keys.trusting;
import static io.sigsift.wire.TlvWriter.element;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Result;
import io.sigsift.Verifier;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.offload.Keys;
import io.sigsift.offload.service.Address;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import io.sigsift.wire.Name;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The guard between two UDP sockets of the test's own. */
class GuardTest {
  private static final byte[] INTEREST =
      element(Types.INTEREST, element(Types.NAME, Name.parse("/a").encoded()));

  private final BlockingQueue<String> refused = new LinkedBlockingQueue<>();
  private Guard guard;
  private DatagramSocket forwarder;
  private DatagramSocket neighbour;

  private void start(Duration keyWait, int fetchRate, boolean monitor) throws IOException {
    neighbour = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    forwarder = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    guard =
        new Guard(
            trusting(0),
            new GuardRules(
                new Address("udp", neighbour.getLocalSocketAddress()),
                keyWait,
                fetchRate,
                false,
                monitor),
            new Guard.Log() {
              @Override
              public void refused(Result result, Instant arrived, int bytes) {
                refused.add(result.name().orElse(null) + " " + result.verdict().code());
              }

              @Override
              public void warning(String message) {
                refused.add(message);
              }
            });
    forwarder.connect(guard.listen(Address.parse("udp://127.0.0.1:0", "udp")).socket());
    send(forwarder, FORGED);
    DatagramPacket first = new DatagramPacket(new byte[9000], 9000);
    neighbour.receive(first);
    neighbour.connect(first.getSocketAddress());
    assertThat(Arrays.copyOf(first.getData(), first.getLength()))
        .as("the way up is unchecked")
        .isEqualTo(FORGED);
  }

  @AfterEach
  void stop() throws IOException {
    guard.close();
    forwarder.close();
    neighbour.close();
  }

  private static void send(DatagramSocket socket, byte[]... messages) throws IOException {
    for (byte[] message : messages) {
      socket.send(new DatagramPacket(message, message.length));
    }
  }

  private static byte[] next(DatagramSocket socket) throws IOException {
    DatagramPacket datagram = new DatagramPacket(new byte[9000], 9000);
    socket.setSoTimeout(30_000);
    socket.receive(datagram);
    return Arrays.copyOf(datagram.getData(), datagram.getLength());
  }

  private void expectForwarded(byte[]... messages) throws IOException {
    for (byte[] message : messages) {
      assertThat(next(forwarder)).isEqualTo(message);
    }
  }

  private String nextFetch() throws IOException {
    byte[] interest = next(neighbour);
    NdnPacket decoded = new NdnPacket();
    assertThat(decoded.decode(interest, 0, interest.length)).isNull();
    return Name.of(interest, decoded.name.value, decoded.name.end).toString();
  }

  private static byte[] half(int sequence, int index, byte[] packet) {
    return element(
        Types.LP_PACKET,
        new TlvWriter()
            .addNumber(Types.LP_SEQUENCE, sequence + index)
            .addNumber(Types.LP_FRAG_INDEX, index)
            .addNumber(Types.LP_FRAG_COUNT, 2)
            .add(Types.LP_PIT_TOKEN, X)
            .add(
                Types.LP_FRAGMENT,
                Arrays.copyOfRange(packet, index * 50, index == 0 ? 50 : packet.length))
            .toByteArray());
  }

  @Test
  void passesOnlyWhatVerifiesAndWithItsOriginalBytes() throws IOException {
    start(Duration.ofHours(1), 50, false);
    byte[] nack =
        element(Types.LP_PACKET, element(Types.LP_NACK), element(Types.LP_FRAGMENT, INTEREST));
    byte[] trailer = element(Types.DATA, Arrays.copyOfRange(GOOD, 2, GOOD.length), element(200, X));
    byte[] signed = ROOT.interest("/do", X, InterestFields.fresh());

    send(
        neighbour,
        FORGED,
        NdnSigner.digest().data("/digest", X),
        trailer,
        half(0, 0, FORGED),
        half(0, 1, FORGED),
        new byte[] {6, 99},
        INTEREST,
        nack,
        signed,
        signed,
        half(2, 1, GOOD),
        half(2, 0, GOOD),
        GOOD);

    expectForwarded(INTEREST, nack, signed, half(2, 0, GOOD), half(2, 1, GOOD), GOOD);
    assertThat(refused)
        .map(line -> line.replaceAll("/params\\S+", ""))
        .containsExactly(
            "/forged invalid",
            "/digest digest",
            "/good valid",
            "/forged invalid",
            "null malformed",
            "/do replayed");
    assertThat(guard.metrics().drops("verdict")).isEqualTo(6);
  }

  @Test
  void fetchesAChainOnceWhileOtherKeysPassAndKeepsEachKeysOrder() throws IOException {
    start(Duration.ofHours(1), 50, false);
    byte[][] held =
        IntStream.range(0, 5)
            .mapToObj(
                i ->
                    USER.interest(
                        "/org/site/amy/do", X, InterestFields.none().withSequenceNumber(i)))
            .toArray(byte[][]::new);

    send(neighbour, held[0], held[1], held[2], GOOD);
    expectForwarded(GOOD);
    assertThat(nextFetch()).isEqualTo("/org/site/amy/KEY/2");
    send(neighbour, USER_CERTIFICATE);
    assertThat(nextFetch()).isEqualTo("/org/site/KEY/1");
    send(neighbour, held[3], SITE_CERTIFICATE, held[4]);

    List<ByteBuffer> arrived = new ArrayList<>();
    while (arrived.size() < held.length + 2) {
      arrived.add(ByteBuffer.wrap(next(forwarder)));
    }
    assertThat(arrived).containsSubsequence(Stream.of(held).map(ByteBuffer::wrap).toList());
    assertThat(refused).isEmpty();
  }

  @Test
  void triesAgainAndThenDropsWhatStillHasNoKey() throws Exception {
    start(Duration.ofSeconds(2), 50, false);

    send(neighbour, SITE.data("/org/site/a", X));

    assertThat(List.of(nextFetch(), nextFetch())).containsOnly("/org/site/KEY/1");
    assertThat(refused.take()).isEqualTo("/org/site/a no-key");
  }

  @Test
  void fetchesNothingPastTheRate() throws Exception {
    start(Duration.ofMillis(100), 0, false);

    send(neighbour, SITE.data("/org/site/a", X));
    refused.take();
    send(forwarder, INTEREST);

    assertThat(next(neighbour)).isEqualTo(INTEREST);
  }

  @Test
  void manyMissingKeysShareOneRate() throws Exception {
    long began = System.nanoTime();
    start(Duration.ofHours(1), 2, false);

    for (int i = 0; i < 60; i++) {
      send(neighbour, NdnSigner.of(ROOT_KEY, "/missing/KEY/" + i).data("/missing/a", X));
    }
    send(neighbour, GOOD);
    expectForwarded(GOOD);
    send(forwarder, INTEREST);

    int fetches = 0;
    while (!Arrays.equals(next(neighbour), INTEREST)) {
      fetches++;
    }
    // A slow machine has earned more, so it cannot fail this.
    assertThat(fetches).isBetween(2, 2 + (int) (2e-9 * (System.nanoTime() - began)));
  }

  @Test
  void aMonitorDropsNothing() throws Exception {
    start(Duration.ofHours(1), 50, true);

    send(neighbour, FORGED, new byte[] {1}, GOOD);

    expectForwarded(FORGED, new byte[] {1}, GOOD);
    assertThat(refused.take()).isEqualTo("/forged invalid");
  }

  @Test
  void dropsAndCountsWhatFindsNoRoomToWaitWhileGoodPacketsPass() throws IOException {
    start(Duration.ofHours(1), 0, false);

    for (int key = 0; key < 1030; key++) {
      send(neighbour, NdnSigner.of(ROOT_KEY, "/org/" + key + "/KEY/1").data("/a", X), GOOD);
      expectForwarded(GOOD);
    }

    assertThat(guard.metrics().drops("overload")).isEqualTo(6);
  }

  @Test
  void aReloadJudgesHeldPacketsAgain() throws IOException {
    start(Duration.ofHours(1), 50, false);
    byte[] data = USER.data("/org/site/amy/a", X);
    send(neighbour, data);
    nextFetch();

    guard.reload(
        Verifier.builder()
            .trust("/org/site/amy/KEY/2", SigningKey.fromSeed(KeyAlgorithm.P256, 2).publicKey())
            .build());

    expectForwarded(data);
  }

  @Test
  void failingCarriedDataStopsItsCarrierIfItIsChecked() throws IOException {
    start(Duration.ofHours(1), 50, false);
    byte[] smuggler = ROOT.data("/a", FORGED);
    byte[] waiting = ROOT.data("/a", Keys.SITE.data("/org/site/x", X));
    send(neighbour, smuggler);
    expectForwarded(smuggler);

    guard.reload(Keys.checkingCarried());
    send(neighbour, smuggler, Keys.announcing(FORGED), Keys.announcing(GOOD), waiting);

    expectForwarded(Keys.announcing(GOOD));
    assertThat(refused).containsExactly("/forged invalid", "/forged invalid");
    assertThat(nextFetch()).isEqualTo("/org/site/KEY/1");
    send(neighbour, Keys.SITE_CERTIFICATE);
    expectForwarded(Keys.SITE_CERTIFICATE, waiting);
  }

  @Test
  void nothingUnderLocalhostComesFromUpstream() throws IOException {
    start(Duration.ZERO, 0, false);
    byte[] signed = ROOT.data("/localhost/nfd", new byte[100]);
    byte[] overlong =
        element(
            Types.INTEREST,
            element(Types.NAME, new byte[] {8, (byte) 253, 0, 9}, "localhost".getBytes(UTF_8)));
    byte[] beside = ROOT.data("/localhostel/localhost", X);

    send(neighbour, signed, overlong, half(0, 0, signed), half(0, 1, signed), beside);

    expectForwarded(beside);
    assertThat(guard.metrics().drops("localhost")).isEqualTo(3);
  }

  @Test
  void forwardersAtTwoAddressesAreTwoReceiversWhateverTheirPorts() throws IOException {
    start(Duration.ZERO, 0, false);
    byte[] command = ROOT.interest("/do", X, InterestFields.fresh());
    send(neighbour, command);
    expectForwarded(command);
    neighbour.disconnect();

    for (String host : List.of("127.0.0.1", "127.0.0.2")) {
      try (DatagramSocket other = new DatagramSocket(0, InetAddress.getByName(host))) {
        other.connect(forwarder.getRemoteSocketAddress());
        send(other, INTEREST);
        DatagramPacket first = new DatagramPacket(new byte[9000], 9000);
        neighbour.receive(first);
        for (byte[] message : List.of(command, GOOD)) {
          neighbour.send(new DatagramPacket(message, message.length, first.getSocketAddress()));
        }
        assertThat(next(other)).as(host).isEqualTo(host.endsWith("1") ? GOOD : command);
      }
    }
  }

  @Test
  void newSourcePortsDisplaceNoLinkThatIsInUse() throws IOException {
    start(Duration.ZERO, 0, false);
    for (int i = 0; i < 100; i++) {
      try (DatagramSocket stray = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
        stray.send(
            new DatagramPacket(INTEREST, INTEREST.length, forwarder.getRemoteSocketAddress()));
      }
    }
    // This comes behind the strays, and must leave by the link that the forwarder had before.
    send(forwarder, INTEREST);

    assertThat(next(neighbour)).isEqualTo(INTEREST);
    assertThat(guard.metrics().drops("overload")).isPositive();
  }

  @Test
  void anAnswerWithoutAChainDoesNotEndTheTries() throws IOException {
    start(Duration.ofHours(1), 50, false);
    byte[] note = SITE.data("/org/site/note", X);
    send(neighbour, note);
    assertThat(nextFetch()).isEqualTo("/org/site/KEY/1");

    send(
        neighbour,
        Keys.certify(NdnSigner.of(ROOT_KEY, "/nobody/KEY/1"), "/org/site/KEY/1", 9, Keys.FAR));
    for (String asked = nextFetch(); !asked.equals("/org/site/KEY/1"); asked = nextFetch()) {
      assertThat(asked).isEqualTo("/nobody/KEY/1");
    }
    send(neighbour, SITE_CERTIFICATE);

    assertThat(List.of(next(forwarder), next(forwarder)))
        .containsExactlyInAnyOrder(SITE_CERTIFICATE, note);
  }
}
