package io.sigsift.capture;

import io.sigsift.bytes.BigEndian;
import io.sigsift.ledger.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The compressed formats, known by their first bytes. */
enum Compression {
  GZIP("1f8b08"),
  ZSTD("28b52ffd"),
  XZ("fd377a585a00"),
  BZIP2("425a68"),
  LZ4("04224d18");

  static final int LONGEST_MAGIC = 6;

  private static final OptionalLibrary COMMONS =
      new OptionalLibrary("org.apache.commons:commons-compress", "org.apache.commons.compress");
  private static final OptionalLibrary ZSTD_JNI =
      new OptionalLibrary("com.github.luben:zstd-jni", "com.github.luben.zstd_jni");
  private static final OptionalLibrary XZ_JAVA =
      new OptionalLibrary("org.tukaani:xz", "org.tukaani.xz");

  /**
   * One member being decoded.
   *
   * @param stream its plain bytes
   * @param produced how many of those it has written out, even in a call that failed; 0 if it
   *     cannot tell
   */
  record Member(InputStream stream, LongSupplier produced) {}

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
  Member decoder(InputStream in) throws IOException {
    return switch (this) {
      case GZIP -> byCommons("gzip.GzipCompressorInputStream", in);
      case BZIP2 -> byCommons("bzip2.BZip2CompressorInputStream", in);
      case LZ4 -> byCommons("lz4.FramedLZ4CompressorInputStream", in);
      case XZ ->
          new Member(
              XZ_JAVA.newStream(
                  "org.tukaani.xz.SingleXZInputStream", in, Limits.XZ_WINDOW_BYTES >> 10),
              () -> 0);
      case ZSTD -> {
        InputStream plain =
            ZSTD_JNI.newStream(
                "com.github.luben.zstd.ZstdInputStreamNoFinalizer", new ZstdFrames(in));
        // Its window is outside the heap.
        ZSTD_JNI.set(plain, "setLongMax", Limits.ZSTD_WINDOW_BITS);
        yield new Member(plain, () -> 0);
      }
    };
  }

  private static Member byCommons(String className, InputStream in) throws IOException {
    InputStream plain =
        COMMONS.newStream("org.apache.commons.compress.compressors." + className, in);
    return new Member(plain, COMMONS.getter(plain, "getBytesRead"));
  }
}
