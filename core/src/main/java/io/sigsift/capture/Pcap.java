package io.sigsift.capture;

import io.sigsift.bytes.BigEndian;
import io.sigsift.ledger.Limits;
import io.sigsift.link.Dissector;
import io.sigsift.link.Frame;
import java.io.IOException;

/** Reads pcap files (draft-ietf-opsawg-pcap), and the old variants with longer record headers. */
final class Pcap extends CaptureFile {
  private static final int MICROSECONDS = 0xa1b2c3d4;
  private static final int NANOSECONDS = 0xa1b23c4d;
  private static final int MODIFIED = 0xa1b2cd34;

  /** The sizes of a record's header under each magic number: the usual one, Nokia's, Red Hat's. */
  private static final int[] HEADER_SIZES = {16, 20, 24};

  /** Modified tcpdump's, and SuSE's. */
  private static final int[] MODIFIED_HEADER_SIZES = {24, 28};

  private static final int FILE_HEADER_BYTES = 24;

  /** Old captures add a made-up link header on top of the snap length. */
  private static final int UNCOUNTED_HEADER_BYTES = 16;

  private static final int TRIED_RECORDS = 4;
  private static final int TRIED_BYTES = Limits.FRAME_BYTES;
  private static final long TRIED_SECONDS = 366 * 86_400L;
  private static final int ETHERNET = 1;
  private static final int ETHERTYPE_AT = 12;

  private final boolean live;
  private long nanosPerTick;
  private long snapLength;

  Pcap(ByteSource source, Frame.Sink sink, boolean live) {
    super(source, sink);
    this.live = live;
  }

  static boolean isMagic(int magic) {
    return isNative(magic) || isNative(Integer.reverseBytes(magic));
  }

  private static boolean isNative(int magic) {
    return magic == MICROSECONDS || magic == NANOSECONDS || magic == MODIFIED;
  }

  @Override
  void read() throws IOException {
    if (!source.require(FILE_HEADER_BYTES)) {
      throw new IOException("the file ends inside its pcap header");
    }
    littleEndian = !isNative(i32(0));
    nanosPerTick = i32(0) == NANOSECONDS ? 1 : 1000;
    int[] sizes = i32(0) == MODIFIED ? MODIFIED_HEADER_SIZES : HEADER_SIZES;
    snapLength = u32(16);
    // The upper bits describe the frame check sequence.
    frame.linkType = i32(20) & 0xffff;
    source.position += FILE_HEADER_BYTES;
    int header = headerSize(sizes);
    while (source.require(header)) {
      long captured = u32(8);
      if (captured == 0 && isMagic(i32(0))) {
        sink.unreadable(
            "another capture's header stands here, so the rest is lost; join captures with"
                + " mergecap");
        return;
      }
      if (!isPossible(captured, u32(12))) {
        sink.unreadable("a pcap record has an impossible length, so the rest of the file is lost");
        return;
      }
      frame.timeNanos = u32(0) * NANOS_PER_SECOND + u32(4) * nanosPerTick;
      frame.originalLength = u32(12);
      emit(header, (int) captured);
      source.position = frame.to;
      if (sink.hasEnough()) {
        return;
      }
    }
    if (source.available() > 0) {
      sink.unreadable("the file ends inside a frame's header");
    }
  }

  /** Some programs state a snap length and ignore it, but none cuts a frame at more than that. */
  private boolean isPossible(long captured, long original) {
    return captured <= Math.min(original, Limits.FRAME_BYTES)
        && (captured == original
            || snapLength == 0
            || captured <= snapLength + UNCOUNTED_HEADER_BYTES);
  }

  /** The magic number does not tell; under the right size, the first records follow each other. */
  private int headerSize(int[] sizes) {
    int best = sizes[0];
    // Two records in a row may be chance.
    int most = Math.max(2, recordsInARow(best, true));
    for (int i = 1; i < sizes.length && most < TRIED_RECORDS; i++) {
      int records = recordsInARow(sizes[i], false);
      if (records > most) {
        best = sizes[i];
        most = records;
      }
    }
    return best;
  }

  /** How many of the first records make sense; all that are tried, if the file ends with one. */
  private int recordsInARow(int header, boolean usual) {
    int at = 0;
    int records = 0;
    // Live input is not kept waiting for more than its first frame.
    while (records < TRIED_RECORDS && at < TRIED_BYTES) {
      boolean waits = !live || records == 0;
      if (!(waits ? source.require(at + header) : source.available() >= at + header)) {
        boolean ends = source.require(at) && source.available() == at;
        return ends && (usual || records > 1 || isSoleFrame(header)) ? TRIED_RECORDS : records;
      }
      long captured = u32(at + 8);
      if (captured == 0
          || captured > Math.min(u32(at + 12), Limits.FRAME_BYTES)
          || u32(at + 4) * nanosPerTick >= NANOS_PER_SECOND
          || Math.abs(u32(at) - u32(0)) > TRIED_SECONDS) {
        break;
      }
      at += header + (int) captured;
      records++;
    }
    return records;
  }

  /** With one frame, a few stray bytes at the end would pass for a longer header. */
  private boolean isSoleFrame(int header) {
    return frame.linkType == ETHERNET
        && source.available() >= header + ETHERTYPE_AT + 2
        && Dissector.knowsEthertype(
            BigEndian.u16(source.bytes, source.position + header + ETHERTYPE_AT), sink.protocols());
  }
}
