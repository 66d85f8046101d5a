package io.sigsift.cli.command;

import io.sigsift.Input;
import io.sigsift.sign.Ccnx1Signer;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.stream.LongStream;

/** Writes a file as CCNx 1.0 objects, for {@code sign}. */
final class Ccnx1Signing {
  /** Takes each packet. */
  interface Output {
    void write(byte[] packet) throws IOException;
  }

  private final Ccnx1Signer signer;
  private final String name;
  private final Input file;
  private final int chunkBytes;

  /** The input must be one that can be opened again. */
  Ccnx1Signing(Ccnx1Signer signer, String name, Input file, int chunkBytes) {
    this.signer = signer;
    this.name = name;
    this.file = file;
    this.chunkBytes = chunkBytes;
  }

  void writeChunks(long count, Output out) throws IOException {
    try (InputStream in = file.open()) {
      for (long number = 0; number < count; number++) {
        out.write(signer.chunk(name, number, count - 1, in.readNBytes(chunkBytes)));
      }
    }
  }

  void writeTree(long count, int pointers, Output out) throws IOException {
    try (InputStream first = file.open();
        InputStream second = file.open()) {
      Iterator<InputStream> readings = List.of(first, second).iterator();
      signer.tree(
          name,
          () -> chunksOf(readings.next(), count),
          pointers,
          packet -> {
            try {
              out.write(packet);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          });
    } catch (UncheckedIOException e) {
      throw e.getCause();
    } catch (IllegalStateException changed) {
      throw new IOException(changed.getMessage(), changed);
    }
  }

  private Iterator<byte[]> chunksOf(InputStream in, long count) {
    return LongStream.range(0, count)
        .mapToObj(
            number -> {
              try {
                return in.readNBytes(chunkBytes);
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            })
        .iterator();
  }
}
