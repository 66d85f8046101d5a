package io.sigsift.offload.guard;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.offload.Keys;
import io.sigsift.offload.relay.Spoken;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.SocketAccess;
import io.sigsift.sign.Ccnx1Signer;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The guard on a link of CCNx 1.0. */
class Ccnx1GuardTest extends Bench {
  private static final SigningKey KEY = SigningKey.fromSeed(KeyAlgorithm.P384, 1);
  private static final Ccnx1Signer SIGNER = Ccnx1Signer.of(KEY);
  private static final byte[] ASKING = SIGNER.interest("/ask");
  private static final byte[] GOOD = SIGNER.object("/good", new byte[2000]);

  private Party forwarder;
  private Party neighbour;
  private ServerSocketChannel server;
  private Address listening;
  private Spoken.Protocol declared;

  private void start(String transport, Duration keyWait, byte[] first) throws IOException {
    server = server("127.0.0.1");
    neighbour = own(Party.udp("127.0.0.1"));
    Address upstream = transport.equals("tcp") ? addressOf(server) : neighbour.address();
    LinkPlan plan =
        link(
            "live",
            transport + "://127.0.0.1:0",
            upstream,
            new GuardRules(keyWait, 50, false, false, SocketAccess.OWNER_ONLY, declared));
    listening =
        start(setup(Keys.options(0).trust("/key", KEY.publicKey()).build(), plan))
            .get(0)
            .local()
            .here();
    forwarder = own(Party.calling(listening));
    forwarder.send(first);
    neighbour = transport.equals("tcp") ? accept(server) : neighbour;
    neighbour.expect(first);
  }

  private static List<byte[]> tree() {
    List<byte[]> packets = new ArrayList<>();
    SIGNER.tree(
        "/file", IntStream.range(0, 20).mapToObj(i -> new byte[i]).toList(), 3, packets::add);
    return packets;
  }

  /** A plain Interest, which anyone can make, with this payload. */
  private static byte[] carrying(byte[] payload) {
    return ByteBuffer.allocate(20 + payload.length)
        .putShort((short) 0x0100)
        .putShort((short) (20 + payload.length))
        .putInt(8)
        .putShort((short) 1)
        .putShort((short) (8 + payload.length))
        .putInt(0)
        .putShort((short) 1)
        .putShort((short) payload.length)
        .put(payload)
        .array();
  }

  @ParameterizedTest
  @ValueSource(strings = {"udp", "tcp"})
  void passesWhatIsValidAndNothingElse(String transport) throws IOException, InterruptedException {
    start(transport, Duration.ofMillis(50), ASKING);
    byte[] forged = GOOD.clone();
    forged[100] ^= 1;

    neighbour.send(
        forged,
        SIGNER.object("/localhost/x", Keys.X),
        Ccnx1Signer.crc32c().object("/sum", Keys.X),
        GOOD,
        ASKING);

    forwarder.expect(GOOD, ASKING);
    assertThat(List.of(refused.take(), refused.take(), refused.take()))
        .containsExactly("ccnx:/good invalid", "ccnx:/localhost/x valid", "ccnx:/sum digest");
  }

  @ParameterizedTest
  @ValueSource(strings = {"udp", "tcp"})
  void holdsObjectsUntilTheirRootComesWhileAForgeryHoldsUpNone(String transport)
      throws IOException {
    start(transport, Duration.ofHours(1), ASKING);
    List<byte[]> tree = tree();
    Collections.reverse(tree);
    byte[] forged = tree.get(0).clone();
    forged[forged.length - 1] ^= 1;

    neighbour.send(forged);
    neighbour.send(tree.toArray(byte[][]::new));

    List<byte[]> passed = new ArrayList<>();
    while (passed.size() < tree.size()) {
      passed.add(forwarder.next());
    }
    assertThat(passed).containsExactlyInAnyOrderElementsOf(tree);
    neighbour.send(GOOD);
    forwarder.expect(GOOD);
  }

  @Test
  void aCcnxForwarderGetsNoNdnInWhichToFindAPacket() throws IOException {
    start("udp", Duration.ZERO, ASKING);

    neighbour.send(INTEREST, GOOD);

    forwarder.expect(GOOD);
  }

  @Test
  void aForwarderThatComesBackIsTakenToSpeakWhatItDid() throws IOException {
    start("tcp", Duration.ZERO, ASKING);
    forwarder.close();
    forwarder = own(Party.calling(listening));
    neighbour = accept(server);

    neighbour.send(INTEREST, GOOD);

    forwarder.expect(GOOD);
  }

  @ParameterizedTest
  @EnumSource(Spoken.Protocol.class)
  void aDeclaredProtocolIsAllThatTheForwarderGets(Spoken.Protocol protocol) throws IOException {
    declared = protocol;
    boolean ndn = protocol == Spoken.Protocol.NDN;
    start("tcp", Duration.ZERO, ndn ? ASKING : INTEREST);

    neighbour.send(ndn ? GOOD : INTEREST, ndn ? INTEREST : GOOD);

    forwarder.expect(ndn ? INTEREST : GOOD);
  }

  @Test
  void anNdnForwarderIsNotSentAForgeryInsideACcnxInterest() throws IOException {
    start("tcp", Duration.ZERO, INTEREST);
    // As NDN: an empty TLV, one that covers the rest of the headers, and then the forgery.
    byte[] payload = new byte[0x110 - 20];
    System.arraycopy(Keys.FORGED, 0, payload, 0, Keys.FORGED.length);

    neighbour.send(carrying(payload), Keys.GOOD);

    forwarder.expect(Keys.GOOD);
  }
}
