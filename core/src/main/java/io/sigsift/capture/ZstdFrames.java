package io.sigsift.capture;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;

/**
 * Passes on a run of zstd frames (RFC 8878), and ends where they do. The decoder reads ahead, and
 * could not say what follows them.
 */
final class ZstdFrames extends BulkStream {
  private static final int MAGIC_BYTES = 4;
  private static final int BLOCK_HEADER_BYTES = 3;
  private static final int SINGLE_SEGMENT = 0x20;
  private static final int HAS_CHECKSUM = 0x04;
  private static final int RUN_LENGTH_BLOCK = 1;

  private final InputStream in;
  private boolean insideFrame;
  private int checksumBytes;

  /** The bytes before the next header. */
  private int rest;

  /** The stream must support marks. */
  ZstdFrames(InputStream in) {
    this.in = in;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (rest == 0 && !(insideFrame ? startBlock() : startFrame())) {
      return -1;
    }
    int count = in.read(into, offset, Math.min(length, rest));
    if (count < 0) {
      throw new EOFException();
    }
    rest -= count;
    return count;
  }

  private boolean startFrame() throws IOException {
    byte[] header = Decompressed.peek(in, MAGIC_BYTES + 1);
    if (Compression.of(header) != Compression.ZSTD) {
      return false;
    }
    if (header.length == MAGIC_BYTES) {
      throw new EOFException();
    }
    int flags = header[MAGIC_BYTES] & 0xff;
    boolean single = (flags & SINGLE_SEGMENT) != 0;
    int dictionaryBytes = 1 << (flags & 3) >> 1;
    int sizeBytes = flags >> 6 == 0 ? (single ? 1 : 0) : 1 << (flags >> 6);
    rest = header.length + (single ? 0 : 1) + dictionaryBytes + sizeBytes;
    checksumBytes = (flags & HAS_CHECKSUM) != 0 ? Integer.BYTES : 0;
    insideFrame = true;
    return true;
  }

  private boolean startBlock() throws IOException {
    byte[] header = Decompressed.peek(in, BLOCK_HEADER_BYTES);
    if (header.length < BLOCK_HEADER_BYTES) {
      throw new EOFException();
    }
    int fields = (header[0] & 0xff) | (header[1] & 0xff) << 8 | (header[2] & 0xff) << 16;
    insideFrame = (fields & 1) == 0;
    rest =
        BLOCK_HEADER_BYTES
            + ((fields >> 1 & 3) == RUN_LENGTH_BLOCK ? 1 : fields >> 3)
            + (insideFrame ? 0 : checksumBytes);
    return true;
  }
}
