package io.sigsift.ccnx;

import io.sigsift.Verdict;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Origin;
import io.sigsift.packet.PacketSink;
import io.sigsift.packet.Protocol;
import org.jspecify.annotations.Nullable;

/**
 * CCNx on a link: packets back to back, with sequence numbers between them or a wrapper around
 * them.
 */
public final class CcnxProtocol implements Protocol {
  private static final int PORT = 9695;
  private static final byte[] OBJECT = header(Tags.CONTENT_OBJECT);
  private static final byte[] INTEREST = header(Tags.INTEREST);
  private static final byte[] SEQUENCE_NUMBER = header(Tags.SEQUENCE_NUMBER);
  private static final byte[] WRAPPER = header(Tags.PROTOCOL_DATA_UNIT);

  private final Ccnb in = new Ccnb();
  private final CcnxMessage message = new CcnxMessage();
  private final PacketSink sink;

  public CcnxProtocol(PacketSink sink) {
    this.sink = sink;
  }

  @Override
  public boolean ownsPort(int port, boolean tcp) {
    return port == PORT;
  }

  @Override
  public boolean isHeartbeat(byte[] bytes, int from, int to) {
    return to - from == 1 && bytes[from] == 0;
  }

  @Override
  public boolean mayStartWith(byte first) {
    return first == OBJECT[0] || first == INTEREST[0] || first == WRAPPER[0];
  }

  @Override
  public boolean declaresLength() {
    return false;
  }

  @Override
  public long measure(byte[] bytes, int from, int to) {
    boolean ours =
        begins(OBJECT, bytes, from, to)
            || begins(INTEREST, bytes, from, to)
            || begins(SEQUENCE_NUMBER, bytes, from, to)
            || begins(WRAPPER, bytes, from, to);
    return ours ? in.over(bytes, from, to).measure() : FOREIGN;
  }

  @Override
  public boolean opens(byte[] bytes, int from, int to) {
    if (in.over(bytes, from, to).open(Tags.INTEREST)) {
      return in.open(Tags.NAME)
          && (in.isAt(Tags.COMPONENT) || (in.position < to && bytes[in.position] == 0));
    }
    return in.isAt(Tags.PROTOCOL_DATA_UNIT)
        || (in.open(Tags.CONTENT_OBJECT) && in.isAt(Tags.SIGNATURE));
  }

  @Override
  public boolean parses(byte[] bytes, int from, int to) {
    return in.over(bytes, from, to).isAt(Tags.PROTOCOL_DATA_UNIT)
        || isSequenceNumber(bytes, from, to)
        || message.decode(bytes, from, to) == null;
  }

  @Override
  public boolean closesContent(byte next) {
    return next == 0;
  }

  @Override
  public boolean deliver(Origin origin, byte[] bytes, int from, int to) {
    if (begins(WRAPPER, bytes, from, to)) {
      deliverWrapped(origin, null, bytes, from + WRAPPER.length, to - 1);
    } else if (isSequenceNumber(bytes, from, to)) {
      return origin.owned;
    } else {
      sink.packet(origin, Format.CCNX, bytes, from, to);
    }
    return true;
  }

  @Override
  public void deliverDamaged(Origin origin, Damage damage, byte[] bytes, int from, int to) {
    if (to - from > WRAPPER.length && begins(WRAPPER, bytes, from, to)) {
      deliverWrapped(origin, damage, bytes, from + WRAPPER.length, to);
    } else if (damage.verdict() != Verdict.INCOMPLETE
        || !begins(SEQUENCE_NUMBER, bytes, from, to)) {
      sink.damaged(origin, damage, Format.CCNX, bytes, from, to);
    }
  }

  /** The whole packets in a damaged wrapper still get their verdicts. */
  private void deliverWrapped(
      Origin origin, @Nullable Damage damage, byte[] bytes, int from, int to) {
    int at = from;
    while (at < to) {
      long length = measure(bytes, at, to);
      if (length <= 0 || length > to - at) {
        break;
      }
      if (!isSequenceNumber(bytes, at, at + (int) length)) {
        sink.packet(origin, Format.CCNX, bytes, at, at + (int) length);
      }
      at += (int) length;
    }
    if (at < to || damage != null) {
      sink.damaged(
          origin, damage != null ? damage : Damage.NOT_A_PACKET, Format.CCNX, bytes, at, to);
    }
  }

  private boolean isSequenceNumber(byte[] bytes, int from, int to) {
    return bytes[from] == SEQUENCE_NUMBER[0]
        && in.over(bytes, from, to).leaf(Tags.SEQUENCE_NUMBER, Ccnb.BLOB)
        && in.valueTo - in.valueFrom <= Long.BYTES;
  }

  /** Whether the bytes, as far as they go, are this header. */
  private static boolean begins(byte[] header, byte[] bytes, int from, int to) {
    for (int i = 0; i < header.length && from + i < to; i++) {
      if (bytes[from + i] != header[i]) {
        return false;
      }
    }
    return true;
  }

  private static byte[] header(int tag) {
    return new CcnbWriter().open(tag).toByteArray();
  }
}
