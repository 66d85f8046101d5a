package io.sigsift.capture;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import io.sigsift.packet.Failures;
import io.sigsift.packet.Limits;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.Locale;
import org.apache.commons.compress.compressors.CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;

/** The compressed formats, known by their first bytes. Each may be several streams in a row. */
enum Compression {
  GZIP("1f8b08"),
  /** The second start is the skippable frame with which {@code pzstd} begins. */
  ZSTD("28b52ffd 502a4d18"),
  XZ("fd377a585a00"),
  BZIP2("425a68"),
  LZ4("04224d18");

  private final String magics;

  Compression(String magics) {
    this.magics = magics;
  }

  static @Nullable Compression of(ByteSource source) {
    for (Compression compression : values()) {
      for (String magic : compression.magics.split(" ", -1)) {
        if (source.startsWith(HexFormat.of().parseHex(magic))) {
          return compression;
        }
      }
    }
    return null;
  }

  /** The plain bytes. Whatever a library throws on damaged data becomes an IOException. */
  InputStream open(InputStream compressed) {
    return new FilterInputStream(null) {
      private @Nullable IOException failure;

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        if (failure != null) {
          throw failure;
        }
        long before = produced();
        try {
          if (in == null) {
            in = decoder(compressed);
          }
          // Some decoders hand over nothing of a call that fails, so little is asked for at a time.
          return in.read(into, offset, Math.min(length, 8192));
        } catch (IOException | RuntimeException | LinkageError e) {
          String cause =
              e instanceof EOFException
                  ? "it is cut short"
                  : e instanceof Exception thrown
                      ? Failures.describe(thrown)
                      : "its library does not load here";
          failure =
              new IOException(
                  "cannot decompress all of it as "
                      + name().toLowerCase(Locale.ROOT)
                      + ": "
                      + cause,
                  e);
          if (produced() == before) {
            throw failure;
          }
          return (int) (produced() - before);
        }
      }

      private long produced() {
        return in instanceof CompressorInputStream counting ? counting.getBytesRead() : 0;
      }

      @Override
      public void close() throws IOException {
        if (in != null) {
          in.close();
        }
      }
    };
  }

  private InputStream decoder(InputStream in) throws IOException {
    return switch (this) {
      case GZIP ->
          GzipCompressorInputStream.builder()
              .setInputStream(in)
              .setDecompressConcatenated(true)
              .get();
      // Its window is outside the heap.
      case ZSTD -> new ZstdInputStreamNoFinalizer(in).setLongMax(Limits.ZSTD_WINDOW_BITS);
      case XZ -> new XZInputStream(in, Limits.XZ_WINDOW_BYTES >> 10);
      case BZIP2 -> new BZip2CompressorInputStream(in, true);
      case LZ4 -> new FramedLZ4CompressorInputStream(in, true);
    };
  }
}
