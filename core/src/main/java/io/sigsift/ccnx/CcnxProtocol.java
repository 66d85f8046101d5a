package io.sigsift.ccnx;

import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Protocol;
import io.sigsift.wire.Damage;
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

  /** Its tag, a header and eight bytes, and the closer. */
  private static final int LONGEST_SEQUENCE_NUMBER = SEQUENCE_NUMBER.length + 10;

  private static final int OPENING_BYTES = 8;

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
    if (begins(SEQUENCE_NUMBER, bytes, from, to)) {
      int end = Math.min(to, from + LONGEST_SEQUENCE_NUMBER);
      long length = in.over(bytes, from, end).measure();
      boolean open = length == MORE && end - from < LONGEST_SEQUENCE_NUMBER;
      return open || (length > 0 && length <= LONGEST_SEQUENCE_NUMBER) ? length : FOREIGN;
    }
    return beginsPacket(bytes, from, to) ? in.over(bytes, from, to).measure() : FOREIGN;
  }

  @Override
  public Opening opening(byte[] bytes, int from, int to) {
    if (!beginsPacket(bytes, from, to)) {
      return Opening.NO;
    }
    boolean opens =
        in.over(bytes, from, to).open(Tags.INTEREST)
            ? in.open(Tags.NAME)
                && (in.isAt(Tags.COMPONENT) || (in.position < to && bytes[in.position] == 0))
            : in.isAt(Tags.PROTOCOL_DATA_UNIT)
                || (in.open(Tags.CONTENT_OBJECT) && in.isAt(Tags.SIGNATURE));
    return opens ? Opening.YES : to - from < OPENING_BYTES ? Opening.MAYBE : Opening.NO;
  }

  @Override
  public boolean isUnmistakable(byte[] bytes, int from, int to) {
    return in.over(bytes, from, to).open(Tags.CONTENT_OBJECT)
        && in.open(Tags.SIGNATURE)
        && (in.isAt(Tags.DIGEST_ALGORITHM)
            || in.isAt(Tags.WITNESS)
            || in.isAt(Tags.SIGNATURE_BITS));
  }

  @Override
  public boolean isFramed(byte[] bytes, int from, int to) {
    return opening(bytes, from, to) == Opening.YES || isSequenceNumber(bytes, from, to);
  }

  @Override
  public Likeness likeness(byte[] bytes, int from, int to) {
    if (isSequenceNumber(bytes, from, to)) {
      return Likeness.SLIGHT;
    }
    if (begins(WRAPPER, bytes, from, to)) {
      return opening(bytes, from + WRAPPER.length, to) == Opening.YES
          ? Likeness.UNSIGNED
          : Likeness.SLIGHT;
    }
    if (message.decode(bytes, from, to) != null) {
      return opening(bytes, from, to) == Opening.YES ? Likeness.BROKEN : Likeness.NONE;
    }
    // Five bytes make an Interest for the empty name.
    return bytes[from] == OBJECT[0]
        ? Likeness.SIGNED
        : to - from < OPENING_BYTES ? Likeness.SLIGHT : Likeness.UNSIGNED;
  }

  @Override
  public boolean encloses(byte[] bytes, int from, int to, int inner) {
    return begins(WRAPPER, bytes, from, to);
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
      sink.packet(origin, CcnxTag.MESSAGE, bytes, from, to);
    }
    return true;
  }

  @Override
  public void deliverDamaged(Origin origin, Damage damage, byte[] bytes, int from, int to) {
    if (to - from > WRAPPER.length && begins(WRAPPER, bytes, from, to)) {
      deliverWrapped(origin, damage, bytes, from + WRAPPER.length, to);
    } else {
      sink.accept(origin, CcnxTag.MESSAGE, damage, bytes, from, to);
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
        sink.packet(origin, CcnxTag.MESSAGE, bytes, at, at + (int) length);
      }
      at += (int) length;
    }
    if (at < to || damage != null) {
      sink.accept(
          origin, CcnxTag.MESSAGE, damage != null ? damage : Damage.NOT_A_PACKET, bytes, at, to);
    }
  }

  private boolean isSequenceNumber(byte[] bytes, int from, int to) {
    return bytes[from] == SEQUENCE_NUMBER[0]
        && in.over(bytes, from, to).leaf(Tags.SEQUENCE_NUMBER, Ccnb.BLOB)
        && in.valueTo - in.valueFrom <= Long.BYTES;
  }

  private static boolean beginsPacket(byte[] bytes, int from, int to) {
    return begins(OBJECT, bytes, from, to)
        || begins(INTEREST, bytes, from, to)
        || begins(WRAPPER, bytes, from, to);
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
