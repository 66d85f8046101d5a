package io.sigsift.offload.guard;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.sigsift.Packet;
import io.sigsift.Result;
import io.sigsift.offload.service.Dispatcher;
import io.sigsift.wire.Damage;
import io.sigsift.wire.Name;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A network-layer packet from upstream, with the link messages that it came in. The loop owns it.
 */
final class Arrival implements Dispatcher.Ticket {
  private static final int OVERHEAD_BYTES = 500;
  private static final byte[] LOCALHOST = "localhost".getBytes(US_ASCII);

  final Face face;
  final List<byte[]> messages;
  final long arrivedNanos = System.nanoTime();
  final Instant time = Instant.ofEpochMilli(System.currentTimeMillis());

  /** Whether it is in the ring again, and its {@link #result} is out of date. */
  boolean rejudging;

  /** The packet in one LpPacket, so that whatever its bytes are, they are judged as NDN. */
  private final byte[] wrapped;

  private final int length;
  private final @Nullable Damage damage;
  private final Consumer<Arrival> whenJudged;
  private @Nullable Result result;

  /** The ring's thread writes this, and the loop takes it over. */
  private @Nullable Result fresh;

  Arrival(
      Face face,
      List<byte[]> messages,
      byte[] bytes,
      byte @Nullable [] announcement,
      boolean nack,
      @Nullable Damage damage,
      Consumer<Arrival> whenJudged) {
    TlvWriter fields = new TlvWriter();
    if (nack && damage == null) {
      fields.add(Types.LP_NACK);
    }
    if (announcement != null) {
      fields.add(Types.LP_PREFIX_ANNOUNCEMENT, announcement);
    }
    this.wrapped =
        TlvWriter.element(Types.LP_PACKET, fields.add(Types.LP_FRAGMENT, bytes).toByteArray());
    this.length = bytes.length;
    this.face = face;
    this.messages = messages;
    this.damage = damage;
    this.whenJudged = whenJudged;
  }

  /** Its latest record, or that of the first Data in it that fails. */
  Result result() {
    return requireNonNull(result);
  }

  /** Whether its name is under /localhost, in whatever form its lengths are written. */
  boolean isForLocalPrograms() {
    Tlv packet = new Tlv().over(wrapped, wrapped.length - length, wrapped.length);
    Tlv name = new Tlv();
    Tlv first = new Tlv();
    return packet.header()
        && name.inside(packet).header()
        && first.inside(name).next()
        && first.type == Types.GENERIC
        && Arrays.equals(wrapped, first.value, first.end, LOCALHOST, 0, LOCALHOST.length);
  }

  /** For a valid packet, the name of the key that it certifies; null if it is no certificate. */
  @Nullable Name certifiedKey() {
    Tlv data = new Tlv().over(wrapped, wrapped.length - length, wrapped.length);
    Tlv field = new Tlv();
    if (!data.next() || data.type != Types.DATA || !field.inside(data).next()) {
      return null;
    }
    Name name = Name.of(wrapped, field.value, field.end);
    Tlv meta = new Tlv();
    boolean holdsKey =
        field.next()
            && field.type == Types.META_INFO
            && meta.inside(field).next()
            && meta.type == Types.CONTENT_TYPE
            && meta.isNumber()
            && meta.number() == Types.CONTENT_TYPE_KEY;
    return holdsKey && name.hasKeyMarker(4) ? name.withoutLast(2) : null;
  }

  /** The memory that it takes. */
  @Override
  public int size() {
    return OVERHEAD_BYTES * messages.size() + 3 * wrapped.length;
  }

  @Override
  public Packet packet() {
    Packet packet = Packet.of(wrapped).to(face.receiver);
    return damage == null ? packet : packet.damaged(damage.reason());
  }

  @Override
  public void judged(Result judged) {
    fresh = judged;
  }

  @Override
  public void complete() {
    result = fresh;
    whenJudged.accept(this);
  }
}
