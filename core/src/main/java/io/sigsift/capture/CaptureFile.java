package io.sigsift.capture;

import io.sigsift.bytes.BigEndian;
import io.sigsift.link.Frame;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** What the readers of pcap and pcapng share. */
abstract class CaptureFile {
  static final long NANOS_PER_SECOND = 1_000_000_000L;

  final ByteSource source;
  final Frame.Sink sink;
  final Frame frame = new Frame();
  boolean littleEndian;

  CaptureFile(ByteSource source, Frame.Sink sink) {
    this.source = source;
    this.sink = sink;
  }

  /** The reader for this source, or null if it is no capture. */
  static @Nullable CaptureFile of(ByteSource source, Frame.Sink sink, boolean live) {
    if (!source.require(Integer.BYTES)) {
      return null;
    }
    int magic = BigEndian.i32(source.bytes, source.position);
    return Pcap.isMagic(magic)
        ? new Pcap(source, sink, live)
        : magic == Pcapng.SECTION ? new Pcapng(source, sink) : null;
  }

  /** Reads a stream for its frames alone, compressed or not; false if it is no capture. */
  static boolean read(InputStream in, Frame.Sink sink) throws IOException {
    return read(new ByteSource(in), sink, 0);
  }

  private static boolean read(ByteSource source, Frame.Sink sink, int layers) throws IOException {
    if (layers < InputReader.MAX_LAYERS && Compression.isCompressed(source)) {
      try (InputStream plain = new Decompressed(source)) {
        return read(new ByteSource(plain), sink, layers + 1);
      }
    }
    CaptureFile capture = of(source, sink, false);
    if (capture != null) {
      capture.read();
    }
    return capture != null;
  }

  /** Reads every frame. Throws only if the file's own header is unusable. */
  abstract void read() throws IOException;

  final int i32(int offset) {
    int value = BigEndian.i32(source.bytes, source.position + offset);
    return littleEndian ? Integer.reverseBytes(value) : value;
  }

  final long u32(int offset) {
    return Integer.toUnsignedLong(i32(offset));
  }

  final int u16(int offset) {
    int value = BigEndian.u16(source.bytes, source.position + offset);
    return littleEndian ? Character.reverseBytes((char) value) : value;
  }

  /** Hands on the frame whose bytes start at this offset, or as much of it as the file has. */
  final void emit(int offset, int captured) {
    frame.cutShort = !source.require(offset + captured);
    frame.littleEndian = littleEndian;
    frame.bytes = source.bytes;
    frame.from = source.position + offset;
    frame.to = Math.min(frame.from + captured, source.limit);
    sink.frame(frame);
  }
}
