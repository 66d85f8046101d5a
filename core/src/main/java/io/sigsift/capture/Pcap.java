package io.sigsift.capture;

import io.sigsift.packet.Limits;
import java.io.IOException;

/** Reads pcap files (draft-ietf-opsawg-pcap). */
final class Pcap extends CaptureFile {
  private static final int MICROSECONDS = 0xa1b2c3d4;
  private static final int NANOSECONDS = 0xa1b23c4d;

  /** Old Linux tcpdump, with eight more bytes in each record header. */
  private static final int MODIFIED = 0xa1b2cd34;

  private static final int FILE_HEADER_BYTES = 24;

  Pcap(ByteSource source, Frame.Sink sink) {
    super(source, sink);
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
    long nanosPerTick = i32(0) == NANOSECONDS ? 1 : 1000;
    int header = i32(0) == MODIFIED ? 24 : 16;
    // The upper bits describe the frame check sequence.
    frame.linkType = i32(20) & 0xffff;
    source.position += FILE_HEADER_BYTES;
    while (source.require(header)) {
      long captured = u32(8);
      if (captured > Limits.FRAME_BYTES) {
        sink.unreadable("a pcap record has an impossible length, so the rest of the file is lost");
        return;
      }
      frame.timeNanos = u32(0) * NANOS_PER_SECOND + u32(4) * nanosPerTick;
      frame.originalLength = u32(12);
      emit(header, (int) captured);
      source.position = frame.to;
    }
    if (source.available() > 0) {
      sink.unreadable("the file ends inside a frame's header");
    }
  }
}
