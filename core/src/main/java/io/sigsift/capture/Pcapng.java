package io.sigsift.capture;

import io.sigsift.bytes.BigEndian;
import io.sigsift.ledger.Limits;
import io.sigsift.link.Frame;
import io.sigsift.message.Origin;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** Reads pcapng files (draft-ietf-opsawg-pcapng). */
final class Pcapng extends CaptureFile {
  static final int SECTION = 0x0a0d0d0a;
  private static final int BYTE_ORDER = 0x1a2b3c4d;
  private static final int INTERFACE = 1;
  private static final int OBSOLETE_PACKET = 2;
  private static final int SIMPLE_PACKET = 3;
  private static final int ENHANCED_PACKET = 6;

  /** Journal entries, custom blocks and Sysdig events, which Wireshark lists as frames. */
  private static final Set<Integer> NUMBERED = Set.of(9, 0xbad, 0x40000bad, 0x204, 0x216, 0x221);

  static final int COMMENT = 1;
  private static final int TIME_RESOLUTION = 9;
  private static final int TIME_OFFSET = 14;
  private static final int EMPTY_BLOCK_BYTES = 12;
  private static final int PACKET_HEADER_BYTES = 28;
  private static final int SHORTEST_PACKET = 6;
  private static final int MAX_INTERFACES = 1 << 16;
  private static final int MAX_COMMENTS = 1000;
  private static final String BROKEN = "a pcapng block is broken, so the rest of the file is lost";

  private record Interface(int linkType, long snapLength, long ticksPerSecond, long offsetSeconds) {
    long nanos(long ticks) {
      long seconds = Long.divideUnsigned(ticks, ticksPerSecond);
      long rest = ticks - seconds * ticksPerSecond;
      long nanos =
          ticksPerSecond <= NANOS_PER_SECOND
              ? rest * NANOS_PER_SECOND / ticksPerSecond
              : (long) ((double) rest / (double) ticksPerSecond * NANOS_PER_SECOND);
      // Saturates, so that an absurd time cannot wrap into a certificate's validity.
      double total = (seconds < 0 ? Double.MAX_VALUE : (double) seconds) + (double) offsetSeconds;
      long bound = Long.MAX_VALUE / NANOS_PER_SECOND - 1;
      return Math.max(-bound, Math.min(bound, (long) total)) * NANOS_PER_SECOND + nanos;
    }
  }

  private final List<Interface> interfaces = new ArrayList<>();

  Pcapng(ByteSource source, Frame.Sink sink) {
    super(source, sink);
  }

  @Override
  void read() throws IOException {
    if (!source.require(PACKET_HEADER_BYTES) || !startSection()) {
      throw new IOException("the pcapng header is broken, cut short or of an unknown version");
    }
    while (source.require(EMPTY_BLOCK_BYTES)) {
      int type = i32(0);
      if ((type == SECTION && !startSection()) || u32(4) < EMPTY_BLOCK_BYTES) {
        sink.unreadable(BROKEN);
        return;
      }
      long length = (u32(4) + 3) & ~3L;
      frame.cutShort = false;
      frame.comments = List.of();
      if (!readBlock(type, length)) {
        sink.unreadable(BROKEN);
        return;
      }
      if (!source.skip(length - Integer.BYTES) || !source.require(Integer.BYTES)) {
        if (!frame.cutShort) {
          sink.unreadable("the file ends inside a pcapng block");
        }
        return;
      }
      // A wrong length would otherwise swallow the frames after it unnoticed.
      if (((u32(0) + 3) & ~3L) != length) {
        sink.unreadable(BROKEN);
        return;
      }
      source.position += Integer.BYTES;
      if (sink.hasEnough()) {
        return;
      }
    }
    if (source.available() > 0) {
      sink.unreadable("the file ends inside a pcapng block");
    }
  }

  private boolean startSection() {
    littleEndian = BigEndian.i32(source.bytes, source.position + 8) != BYTE_ORDER;
    interfaces.clear();
    return i32(8) == BYTE_ORDER && source.require(16) && u16(12) == 1;
  }

  /** Returns false if the block contradicts its own length. */
  private boolean readBlock(int type, long length) {
    if (type == ENHANCED_PACKET || type == OBSOLETE_PACKET) {
      if (length >= PACKET_HEADER_BYTES + Integer.BYTES && source.require(PACKET_HEADER_BYTES)) {
        if (u32(20) > length - PACKET_HEADER_BYTES - Integer.BYTES) {
          return false;
        }
        long options = PACKET_HEADER_BYTES + ((u32(20) + 3) & ~3L);
        passOver("the list of options of a pcapng frame", options, length);
        frame.comments = comments(options, length - Integer.BYTES);
        readPacket(
            type == ENHANCED_PACKET ? u32(8) : u16(8), PACKET_HEADER_BYTES, u32(20), u32(24));
      }
      return length >= PACKET_HEADER_BYTES + Integer.BYTES;
    }
    if (type == SIMPLE_PACKET) {
      long room = length - EMPTY_BLOCK_BYTES - Integer.BYTES;
      long snap =
          interfaces.isEmpty() || interfaces.get(0).snapLength() == 0
              ? room
              : interfaces.get(0).snapLength();
      if (room >= 0) {
        long captured = Math.min(u32(8), Math.min(room, snap));
        passOver("the end of a pcapng block", EMPTY_BLOCK_BYTES + captured, length);
        readPacket(0, EMPTY_BLOCK_BYTES, captured, u32(8));
      }
      return room >= 0;
    }
    passOver("a pcapng block of type " + Integer.toUnsignedString(type), 2 * Integer.BYTES, length);
    if (type == INTERFACE) {
      return length >= 20
          && length <= Limits.FRAME_BYTES
          && interfaces.size() < MAX_INTERFACES
          && (!source.require((int) length) || readInterface((int) length - Integer.BYTES));
    }
    if (type != SECTION && hasShapeOfFrame(length)) {
      sink.unchecked(
          "a pcapng block of type " + Integer.toUnsignedString(type) + " has the shape of a frame");
    }
    if (NUMBERED.contains(type)) {
      sink.other();
    }
    return true;
  }

  /** Whether two lengths stand where a packet block has them, and fit the block's own. */
  private boolean hasShapeOfFrame(long blockLength) {
    long room = blockLength - PACKET_HEADER_BYTES - Integer.BYTES;
    return room > 0
        && source.require(PACKET_HEADER_BYTES)
        && ((u32(20) + 3) & ~3L) == room
        && u32(24) >= u32(20);
  }

  /** A wrong type or length must not hide frames, so what is not read is still looked through. */
  private void passOver(String what, long from, long blockLength) {
    long end = blockLength - Integer.BYTES;
    if (end - from < SHORTEST_PACKET) {
      return;
    }
    if (end > 2L * Limits.FRAME_BYTES) {
      sink.unchecked(what + " is too long to look through");
    } else if (source.require((int) end)) {
      sink.passedOver(
          what, source.bytes, source.position + (int) from, source.position + (int) end);
    }
  }

  private void readPacket(long interfaceId, int header, long captured, long original) {
    if (interfaceId >= interfaces.size()) {
      sink.unreadable("its pcapng interface is not described");
    } else if (captured > Limits.FRAME_BYTES) {
      sink.unreadable("larger than " + (Limits.FRAME_BYTES >> 20) + " MiB");
    } else {
      Interface link = interfaces.get((int) interfaceId);
      frame.interfaceId = (int) interfaceId;
      frame.interfaces = interfaces.size();
      frame.linkType = link.linkType();
      frame.originalLength = Math.max(original, captured);
      frame.timeNanos =
          header == PACKET_HEADER_BYTES ? link.nanos(u32(12) << 32 | u32(16)) : Origin.NO_TIME;
      emit(header, (int) captured);
    }
  }

  /** The comments among a packet's options. */
  private List<byte[]> comments(long from, long end) {
    if (from >= end || end > Limits.FRAME_BYTES || !source.require((int) end)) {
      return List.of();
    }
    List<byte[]> found = List.of();
    int at = (int) from;
    for (; at + 4 <= end && u16(at) != 0; at += 4 + ((u16(at + 2) + 3) & ~3)) {
      if (u16(at) == COMMENT && at + 4 + u16(at + 2) <= end && found.size() < MAX_COMMENTS) {
        int text = source.position + at + 4;
        found = found.isEmpty() ? new ArrayList<>(1) : found;
        found.add(Arrays.copyOfRange(source.bytes, text, text + u16(at + 2)));
      }
    }
    if (at != end && at + 4 != end && end - from > PACKET_HEADER_BYTES + Integer.BYTES) {
      sink.unchecked("a pcapng frame has broken options, long enough to cover another frame");
    }
    return found;
  }

  private boolean readInterface(int end) {
    long ticksPerSecond = 1_000_000;
    long offsetSeconds = 0;
    for (int at = 16; at + 4 <= end && u16(at) != 0; at += 4 + ((u16(at + 2) + 3) & ~3)) {
      int size = u16(at + 2);
      if (at + 4 + size > end) {
        return false;
      }
      if (u16(at) == TIME_RESOLUTION && size == 1) {
        int resolution = source.bytes[source.position + at + 4];
        BigInteger ticks =
            (resolution < 0 ? BigInteger.TWO : BigInteger.TEN).pow(resolution & 0x7f);
        if (ticks.bitLength() >= Long.SIZE) {
          return false;
        }
        ticksPerSecond = ticks.longValue();
      } else if (u16(at) == TIME_OFFSET && size == 8) {
        offsetSeconds =
            littleEndian ? u32(at + 8) << 32 | u32(at + 4) : u32(at + 4) << 32 | u32(at + 8);
      }
    }
    interfaces.add(new Interface(u16(8), u32(12), ticksPerSecond, offsetSeconds));
    return true;
  }
}
