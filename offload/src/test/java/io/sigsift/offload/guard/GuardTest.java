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

import io.sigsift.Verdict;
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
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The guard between two UDP sockets of the test's own. */
class GuardTest extends Bench {
  private Party forwarder;
  private Party neighbour;
  private LinkPlan plan;

  private void start(Duration keyWait, int fetchRate, boolean monitor) throws IOException {
    neighbour = own(Party.udp("127.0.0.1"));
    plan =
        link("live", "udp://127.0.0.1:0", neighbour.address(), rules(keyWait, fetchRate, monitor));
    forwarder = own(Party.calling(start(setup(trusting(0), plan)).get(0).local().here()));
    forwarder.send(FORGED);
    assertThat(neighbour.next()).as("the way up is unchecked").isEqualTo(FORGED);
  }

  /** The guard's own Interests, which alone have a lifetime here, are passed over. */
  private byte[] nextForwarded() throws IOException {
    byte[] message = forwarder.next();
    return isFetch(message) ? nextForwarded() : message;
  }

  private static boolean isFetch(byte[] message) {
    return message[0] == Types.INTEREST
        && message.length > 8
        && message[message.length - 4] == Types.INTEREST_LIFETIME
        && message[message.length - 10] == Types.NONCE;
  }

  private void expectForwarded(byte[]... messages) throws IOException {
    for (byte[] message : messages) {
      assertThat(nextForwarded()).isEqualTo(message);
    }
  }

  private String nextFetch() throws IOException {
    return nameOf(neighbour.next());
  }

  private static String nameOf(byte[] interest) {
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

    neighbour.send(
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

    neighbour.send(held[0], held[1], held[2], GOOD);
    expectForwarded(GOOD);
    assertThat(nextFetch()).isEqualTo("/org/site/amy/KEY/2");
    neighbour.send(USER_CERTIFICATE);
    assertThat(nextFetch()).isEqualTo("/org/site/KEY/1");
    neighbour.send(held[3], SITE_CERTIFICATE, held[4]);

    List<ByteBuffer> arrived = new ArrayList<>();
    while (arrived.size() < held.length + 2) {
      arrived.add(ByteBuffer.wrap(nextForwarded()));
    }
    assertThat(arrived).containsSubsequence(Stream.of(held).map(ByteBuffer::wrap).toList());
    assertThat(refused).isEmpty();
  }

  @Test
  void triesAgainAndThenDropsWhatStillHasNoKey() throws Exception {
    start(Duration.ofSeconds(2), 50, false);

    neighbour.send(SITE.data("/org/site/a", X));

    assertThat(List.of(nextFetch(), nextFetch())).containsOnly("/org/site/KEY/1");
    assertThat(refused.take()).isEqualTo("/org/site/a no-key");
  }

  @Test
  void fetchesNothingPastTheRate() throws Exception {
    start(Duration.ofMillis(100), 0, false);

    neighbour.send(SITE.data("/org/site/a", X));
    refused.take();
    forwarder.send(INTEREST);

    assertThat(neighbour.next()).isEqualTo(INTEREST);
  }

  @Test
  void manyMissingKeysShareOneRate() throws Exception {
    long began = System.nanoTime();
    start(Duration.ofHours(1), 2, false);

    for (int i = 0; i < 60; i++) {
      neighbour.send(NdnSigner.of(ROOT_KEY, "/missing/KEY/" + i).data("/missing/a", X));
    }
    neighbour.send(GOOD);
    expectForwarded(GOOD);
    forwarder.send(INTEREST);

    int fetches = 0;
    while (!Arrays.equals(neighbour.next(), INTEREST)) {
      fetches++;
    }
    // A slow machine has earned more, so it cannot fail this.
    assertThat(fetches).isBetween(2, 2 + (int) (2e-9 * (System.nanoTime() - began)));
  }

  @Test
  void aMonitorDropsNothing() throws Exception {
    start(Duration.ofHours(1), 50, true);

    neighbour.send(FORGED, new byte[] {1}, GOOD);

    expectForwarded(FORGED, new byte[] {1}, GOOD);
    assertThat(refused.take()).isEqualTo("/forged invalid");
  }

  @Test
  void dropsAndCountsWhatFindsNoRoomToWaitWhileGoodPacketsPass() throws IOException {
    start(Duration.ofHours(1), 0, false);

    for (int key = 0; key < 1030; key++) {
      neighbour.send(NdnSigner.of(ROOT_KEY, "/org/" + key + "/KEY/1").data("/a", X), GOOD);
      expectForwarded(GOOD);
    }

    assertThat(guard.metrics().drops("overload")).isEqualTo(6);
  }

  @Test
  void aReloadJudgesHeldPacketsAgain() throws IOException {
    start(Duration.ofHours(1), 50, false);
    byte[] data = USER.data("/org/site/amy/a", X);
    neighbour.send(data);
    nextFetch();

    guard.reload(
        setup(
            Verifier.builder()
                .trust("/org/site/amy/KEY/2", SigningKey.fromSeed(KeyAlgorithm.P256, 2).publicKey())
                .build(),
            plan));

    expectForwarded(data);
  }

  @Test
  void failingCarriedDataStopsItsCarrierIfItIsChecked() throws IOException {
    start(Duration.ofHours(1), 50, false);
    byte[] smuggler = ROOT.data("/a", FORGED);
    byte[] waiting = ROOT.data("/a", Keys.SITE.data("/org/site/x", X));
    neighbour.send(smuggler);
    expectForwarded(smuggler);

    guard.reload(setup(Keys.checkingCarried(), plan));
    byte[] idle = element(Types.LP_PACKET, element(Types.LP_PREFIX_ANNOUNCEMENT, GOOD));
    byte[] forgedIdle = element(Types.LP_PACKET, element(Types.LP_PREFIX_ANNOUNCEMENT, FORGED));
    neighbour.send(
        smuggler, Keys.announcing(FORGED), forgedIdle, idle, Keys.announcing(GOOD), waiting);

    expectForwarded(idle, Keys.announcing(GOOD));
    assertThat(refused).containsExactly("/forged invalid", "/forged invalid", "/forged invalid");
    assertThat(nextFetch()).isEqualTo("/org/site/KEY/1");
    neighbour.send(Keys.SITE_CERTIFICATE);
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

    neighbour.send(signed, overlong, half(0, 0, signed), half(0, 1, signed), beside);

    expectForwarded(beside);
    assertThat(guard.metrics().drops("localhost")).isEqualTo(3);
  }

  @Test
  void forwardersAtTwoAddressesAreTwoReceiversWhateverTheirPorts() throws IOException {
    start(Duration.ZERO, 0, false);
    byte[] command = ROOT.interest("/do", X, InterestFields.fresh());
    neighbour.send(command);
    expectForwarded(command);

    for (String host : List.of("127.0.0.1", "127.0.0.2")) {
      Party other = own(Party.udp(host)).connect(forwarder.peer());

      other.send(INTEREST);
      neighbour.expect(INTEREST);
      neighbour.send(command, GOOD);
      assertThat(other.next()).as(host).isEqualTo(host.endsWith("1") ? GOOD : command);
    }
  }

  @Test
  void newSourcePortsDisplaceNoLinkThatIsInUse() throws IOException {
    start(Duration.ZERO, 0, false);
    for (int i = 0; i < 100; i++) {
      own(Party.calling(forwarder.peer())).send(INTEREST);
    }
    Address before = neighbour.peer();
    // This comes behind the strays, and must leave by the link that the forwarder had before.
    forwarder.send(GOOD);

    for (byte[] next = neighbour.next(); !Arrays.equals(next, GOOD); next = neighbour.next()) {
      assertThat(next).isEqualTo(INTEREST);
    }
    assertThat(neighbour.peer()).isEqualTo(before);
    assertThat(guard.metrics().drops("overload")).isPositive();
  }

  @Test
  void anAnswerWithoutAChainDoesNotEndTheTries() throws IOException {
    start(Duration.ofHours(1), 50, false);
    byte[] note = SITE.data("/org/site/note", X);
    neighbour.send(note);
    assertThat(nextFetch()).isEqualTo("/org/site/KEY/1");

    neighbour.send(
        Keys.certify(NdnSigner.of(ROOT_KEY, "/nobody/KEY/1"), "/org/site/KEY/1", 9, Keys.FAR));
    for (String asked = nextFetch(); !asked.equals("/org/site/KEY/1"); asked = nextFetch()) {
      assertThat(asked).isEqualTo("/nobody/KEY/1");
    }
    neighbour.send(SITE_CERTIFICATE);

    assertThat(List.of(nextForwarded(), nextForwarded()))
        .containsExactlyInAnyOrder(SITE_CERTIFICATE, note);
  }

  @Test
  void theForwarderIsAskedForCertificatesTooAndItsAnswersCountByTheirChains() throws IOException {
    start(Duration.ofHours(1), 50, false);
    byte[] note = USER.data("/org/site/amy/note", X);
    neighbour.send(note);

    assertThat(nameOf(forwarder.next())).isEqualTo("/org/site/amy/KEY/2");
    forwarder.send(half(0, 0, USER_CERTIFICATE), half(0, 1, USER_CERTIFICATE));
    String asked = nameOf(forwarder.next());
    while (!asked.equals("/org/site/KEY/1")) {
      asked = nameOf(forwarder.next());
    }
    forwarder.send(SITE_CERTIFICATE);

    expectForwarded(note);
    assertThat(guard.metrics().count(Verdict.VALID)).isOne();
  }

  @Test
  void aKeyLocatorCannotMakeTheGuardAskTheForwarderWhatTheNeighbourMayNot() throws IOException {
    start(Duration.ofHours(1), 50, false);
    guard.reload(setup(Verifier.builder().requireSigned("/door").build(), plan));

    for (String locator :
        List.of("/localhost/nfd/KEY/1", "/door/open/KEY/1", "/no/key", "/org/KEY/9")) {
      neighbour.send(NdnSigner.of(ROOT_KEY, locator).data("/a", X));
    }

    assertThat(nameOf(forwarder.next())).isEqualTo("/org/KEY/9");
  }

  @Test
  void aHeldPacketsFragmentNumbersCountFromWhenItPasses() throws Exception {
    start(Duration.ofHours(1), 0, false);
    byte[] note = SITE.data("/org/site/note", new byte[100]);
    neighbour.send(half(0, 0, note), half(0, 1, note));
    Thread.sleep(TimeUnit.NANOSECONDS.toMillis(LinkMessages.PATIENCE_NANOS));
    neighbour.send(SITE_CERTIFICATE);
    expectForwarded(SITE_CERTIFICATE, half(0, 0, note), half(0, 1, note));

    neighbour.send(half(0, 0, GOOD), half(0, 1, GOOD), half(2, 0, GOOD), half(2, 1, GOOD));

    expectForwarded(half(2, 0, GOOD), half(2, 1, GOOD));
    assertThat(refused).containsExactly("/good malformed");
  }

  @Test
  void aDatagramGivesOnlyAFewMessages() throws IOException {
    start(Duration.ZERO, 0, false);
    byte[] idle = element(Types.LP_PACKET);
    ByteBuffer many = ByteBuffer.allocate(1000 * idle.length);
    while (many.hasRemaining()) {
      many.put(idle);
    }

    neighbour.send(many.array(), GOOD);

    expectForwarded(idle, idle, idle, idle, idle, idle, idle, idle, GOOD);
    assertThat(guard.metrics().drops("framing")).isOne();
  }
}
