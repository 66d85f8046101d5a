package io.sigsift.pipeline;

import io.sigsift.capture.TextFormat;
import io.sigsift.knowledge.Formats;
import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Protocol;
import io.sigsift.message.Tag;
import io.sigsift.wire.Damage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the format of bytes that must be exactly one packet, and takes off their link header. */
final class Unwrapper {
  private final Found found = new Found();
  private final Origin scratch = new Origin();
  private final List<Protocol> protocols;
  private final List<TextFormat> textFormats;
  private final PacketSink sink;

  Unwrapper(Formats formats, PacketSink sink) {
    this.protocols = formats.protocols(found, new Coverage(), false);
    this.textFormats = formats.textFormats(found);
    this.sink = sink;
  }

  /** Makes exactly one call of the sink, whatever the bytes are. */
  void unwrap(Origin where, @Nullable Damage known, byte[] bytes, int from, int to) {
    found.count = 0;
    search(bytes, from, to);
    if (found.count != 1) {
      sink.damaged(
          where,
          known != null ? known : found.count == 0 ? Damage.NOT_A_PACKET : Damage.BAD_ENCODING);
      return;
    }
    where.announcement = found.announcement;
    sink.accept(
        where, found.tag, known != null ? known : found.damage, found.bytes, found.from, found.to);
    where.announcement = null;
  }

  private void search(byte[] bytes, int from, int to) {
    for (int i = 0; i < textFormats.size(); i++) {
      if (textFormats.get(i).readOne(scratch, bytes, from, to)) {
        return;
      }
    }
    for (int i = 0; i < protocols.size() && from < to; i++) {
      Protocol protocol = protocols.get(i);
      long length = protocol.measure(bytes, from, to);
      if (length == Protocol.FOREIGN) {
        continue;
      }
      if (length != to - from) {
        boolean cut = length == Protocol.MORE || length > to - from;
        protocol.deliverDamaged(
            scratch, cut ? Damage.CUT_SHORT : Damage.BAD_ENCODING, bytes, from, to);
      } else if (length > Limits.PACKET_BYTES) {
        protocol.deliverDamaged(scratch, Damage.TOO_LARGE, bytes, from, to);
      } else {
        protocol.deliver(scratch, bytes, from, to);
      }
      protocol.expire(Long.MAX_VALUE);
      return;
    }
  }

  private static final class Found implements PacketSink {
    int count;
    Tag tag = Tag.None.UNKNOWN;
    @Nullable Damage damage;
    byte[] bytes = {};
    int from;
    int to;
    byte @Nullable [] announcement;

    @Override
    public void accept(
        Origin origin, Tag tag, @Nullable Damage damage, byte[] bytes, int from, int to) {
      count++;
      announcement = origin.announcement;
      this.tag = tag;
      this.damage = damage;
      this.bytes = bytes;
      this.from = from;
      this.to = to;
    }
  }
}
