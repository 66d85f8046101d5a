package io.sigsift.capture;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import io.sigsift.packet.BigEndian;
import io.sigsift.packet.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HexFormat;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.SingleXZInputStream;

/** The compressed formats, known by their first bytes. */
enum Compression {
  GZIP("1f8b08"),
  ZSTD("28b52ffd"),
  XZ("fd377a585a00"),
  BZIP2("425a68"),
  LZ4("04224d18");

  static final int LONGEST_MAGIC = 6;

  /** zstd and LZ4 share sixteen magic numbers for frames that hold no data, and end them so. */
  private static final byte[] SKIPPABLE = HexFormat.of().parseHex("2a4d18");

  @SuppressWarnings("ImmutableEnumChecker") // It is never written.
  private final byte[] magic;

  Compression(String magic) {
    this.magic = HexFormat.of().parseHex(magic);
  }

  /** Looks at no more bytes than it must, since live input may pause. */
  static boolean isCompressed(ByteSource source) {
    for (Compression compression : values()) {
      if (source.startsWith(compression.magic)) {
        return true;
      }
    }
    return source.require(1)
        && (source.bytes[source.position] & 0xf0) == 0x50
        && source.require(Integer.BYTES)
        && isSkippable(
            Arrays.copyOfRange(source.bytes, source.position, source.position + Integer.BYTES));
  }

  static @Nullable Compression of(byte[] start) {
    for (Compression compression : values()) {
      int length = compression.magic.length;
      if (start.length >= length && Arrays.equals(start, 0, length, compression.magic, 0, length)) {
        return compression;
      }
    }
    return null;
  }

  static boolean isSkippable(byte[] start) {
    return start.length >= Integer.BYTES
        && (start[0] & 0xf0) == 0x50
        && Arrays.equals(start, 1, Integer.BYTES, SKIPPABLE, 0, SKIPPABLE.length);
  }

  /** For the formats whose magic number is one word. */
  boolean startsWith(int word) {
    return BigEndian.i32(magic, 0) == word;
  }

  /** Decodes one member, and leaves the stream, which must support marks, right behind it. */
  InputStream decoder(InputStream in) throws IOException {
    return switch (this) {
      case GZIP -> new GzipCompressorInputStream(in);
      // Its window is outside the heap.
      case ZSTD ->
          new ZstdInputStreamNoFinalizer(new ZstdFrames(in)).setLongMax(Limits.ZSTD_WINDOW_BITS);
      case XZ -> new SingleXZInputStream(in, Limits.XZ_WINDOW_BYTES >> 10);
      case BZIP2 -> new BZip2CompressorInputStream(in);
      case LZ4 -> new FramedLZ4CompressorInputStream(in);
    };
  }
}
