package io.sigsift.offload.guard;

import static io.sigsift.offload.Keys.FORGED;
import static io.sigsift.offload.Keys.GOOD;
import static io.sigsift.offload.Keys.ROOT;
import static io.sigsift.offload.Keys.SITE;
import static io.sigsift.offload.Keys.X;
import static io.sigsift.offload.Keys.trusting;
import static io.sigsift.wire.TlvWriter.element;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.sign.InterestFields;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.Types;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** NDNLPv2's reliability and congestion marks across the guard. */
class LinkSignalsTest extends Bench {
  private Party forwarder;
  private Party neighbour;

  @BeforeEach
  void connect() throws IOException {
    neighbour = own(Party.udp("127.0.0.1"));
    LinkPlan plan =
        link(
            "live", "udp://127.0.0.1:0", neighbour.address(), rules(Duration.ofHours(1), 0, false));
    forwarder = own(Party.calling(start(setup(trusting(0), plan)).get(0).local().here()));
    forwarder.send(INTEREST);
    neighbour.expect(INTEREST);
  }

  private static byte[] fixed(int type, long number) {
    return element(type, ByteBuffer.allocate(8).putLong(number).array());
  }

  private static byte[] reliably(long sequence, long txSequence, byte[] packet, byte[]... acks) {
    return element(
        Types.LP_PACKET,
        fixed(Types.LP_SEQUENCE, sequence),
        acks.length == 0 ? new byte[0] : acks[0],
        fixed(Types.LP_TX_SEQUENCE, txSequence),
        element(Types.LP_FRAGMENT, packet));
  }

  private static byte[] ack(long txSequence) {
    return fixed(Types.LP_ACK, txSequence);
  }

  private List<Long> nextAcks(int count) throws IOException {
    List<Long> acks = new ArrayList<>();
    while (acks.size() < count) {
      byte[] message = neighbour.next();
      Tlv outer = new Tlv().over(message, 0, message.length);
      assertThat(outer.next()).isTrue();
      for (Tlv field = new Tlv().inside(outer); field.next(); ) {
        assertThat(field.type).isEqualTo(Types.LP_ACK);
        acks.add(field.number());
      }
    }
    return acks;
  }

  @Test
  void theGuardAcknowledgesWhatItDoesNotHandOnBeforeTheForwardersLaterAcks() throws IOException {
    byte[] loneFragment =
        element(
            Types.LP_PACKET,
            fixed(Types.LP_SEQUENCE, 2),
            element(Types.LP_FRAG_COUNT, new byte[] {2}),
            fixed(Types.LP_TX_SEQUENCE, 12),
            element(Types.LP_FRAGMENT, X));

    neighbour.send(
        reliably(0, 10, FORGED),
        reliably(1, 11, SITE.data("/org/site/held", X)),
        loneFragment,
        reliably(4, 13, GOOD));

    forwarder.expect(reliably(4, 13, GOOD));
    forwarder.send(element(Types.LP_PACKET, ack(13)));

    assertThat(nextAcks(4)).containsExactlyInAnyOrder(10L, 11L, 12L, 13L).endsWith(13L);
  }

  @Test
  void theGuardsAcksOvertakeNoneOfTheForwarders() throws IOException {
    // On a slow machine the guard may stop waiting for the forwarder; in the end it will not.
    long first = 0;
    List<Long> acks;
    do {
      first += 3;
      neighbour.send(
          reliably(first, first, GOOD),
          reliably(first + 1, first + 1, FORGED),
          reliably(first + 2, first + 2, GOOD));
      forwarder.expect(reliably(first, first, GOOD), reliably(first + 2, first + 2, GOOD));
      forwarder.send(element(Types.LP_PACKET, ack(first), ack(first + 2)));
      acks = nextAcks(3);
    } while (acks.get(0) != first && first < 300);

    assertThat(acks).containsExactly(first, first + 1, first + 2);
  }

  @Test
  void dataThatTheForwarderHasMissedIsNotAcknowledgedAndPassesAgain() throws IOException {
    neighbour.send(reliably(0, 0, GOOD), reliably(0, 1, GOOD), reliably(1, 2, FORGED));

    forwarder.expect(reliably(0, 0, GOOD), reliably(0, 1, GOOD));
    assertThat(nextAcks(1)).containsExactly(2L);
  }

  @Test
  void aResendIsNoReplayButTheSameInterestUnderANewSequenceIs() throws IOException {
    byte[] command = ROOT.interest("/do", X, InterestFields.fresh());

    neighbour.send(reliably(1, 1, command), reliably(1, 2, command), reliably(2, 3, command), GOOD);

    forwarder.expect(reliably(1, 1, command), GOOD);
    assertThat(nextAcks(3)).containsExactly(1L, 2L, 3L);
    assertThat(refused).singleElement().asString().endsWith("replayed");
  }

  @Test
  void otherBytesUnderAUsedSequenceAreJudgedForThemselves() throws IOException {
    byte[] other = ROOT.data("/other", X);

    neighbour.send(reliably(1, 1, GOOD), reliably(1, 2, FORGED), reliably(1, 3, other));

    forwarder.expect(reliably(1, 1, GOOD), reliably(1, 3, other));
  }

  @Test
  void acksDoNotWaitForAVerdictOrDieWithTheirPacket() throws IOException {
    neighbour.send(reliably(0, 0, SITE.data("/org/site/held", X), ack(7)));
    forwarder.expect(element(Types.LP_PACKET, ack(7)));

    neighbour.send(reliably(1, 1, FORGED, ack(8)), element(Types.LP_PACKET, ack(9)));
    forwarder.expect(element(Types.LP_PACKET, ack(8)), element(Types.LP_PACKET, ack(9)));
  }

  @Test
  void theCongestionMarkOfADroppedPacketGoesOnWithTheNextOrAlone() throws IOException {
    byte[] mark = element(Types.LP_CONGESTION_MARK, new byte[] {1});
    byte[] token = element(Types.LP_PIT_TOKEN, X);
    byte[] marked = element(Types.LP_PACKET, mark, element(Types.LP_FRAGMENT, FORGED));
    byte[] alone = element(Types.LP_PACKET, mark);
    neighbour.send(marked);
    forwarder.expect(alone);

    // On a slow machine a mark may give up waiting; in the end one will not.
    byte[] first;
    do {
      neighbour.send(marked, element(Types.LP_PACKET, token, element(Types.LP_FRAGMENT, GOOD)));
      first = forwarder.next();
    } while (Arrays.equals(first, alone) && forwarder.next().length > 0);
    assertThat(first)
        .isEqualTo(element(Types.LP_PACKET, token, mark, element(Types.LP_FRAGMENT, GOOD)));
  }
}
