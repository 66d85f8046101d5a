package io.sigsift.keyfile;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.bytes.BigEndian;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the rows of a table from the bytes of an SQLite 3 database, as its file format describes
 * them. A driver would bring 12 MB of native code for one small table, and would open the user's
 * file itself; this only ever sees a copy.
 */
final class SqliteFile {
  private static final byte[] MAGIC = "SQLite format 3\0".getBytes(US_ASCII);
  private static final int FILE_HEADER_BYTES = 100;
  private static final int INTERIOR_PAGE = 5;
  private static final int LEAF_PAGE = 13;
  private static final int SMALLEST_USABLE = 480;
  private static final int FIRST_STRING_TYPE = 12;
  private static final int[] FIXED_SIZES = {0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0};
  private static final int TYPE_OF_ONE = 9;

  private final ByteBuffer file;
  private final int pageBytes;
  private final int usableBytes;

  /**
   * No page may be read twice, and no more bytes than there are, so a damaged file costs little.
   */
  private final BitSet visited = new BitSet();

  private long bytesLeft;

  private SqliteFile(byte[] bytes) {
    file = ByteBuffer.wrap(bytes);
    int size = file.getChar(MAGIC.length);
    pageBytes = size == 1 ? 1 << 16 : size;
    usableBytes = pageBytes - (file.get(20) & 0xff);
    bytesLeft = bytes.length;
    require(usableBytes >= SMALLEST_USABLE);
  }

  static boolean isOne(byte[] bytes) {
    return bytes.length >= MAGIC.length
        && Arrays.equals(bytes, 0, MAGIC.length, MAGIC, 0, MAGIC.length);
  }

  /** Each row's values, a number as its big-endian bytes; null if there is no such table. */
  static @Nullable List<List<byte[]>> rowsOf(byte[] bytes, String table) throws IOException {
    try {
      SqliteFile database = new SqliteFile(bytes);
      for (List<byte[]> entry : database.rowsUnder(1)) {
        if (new String(entry.get(0), UTF_8).equals("table")
            && new String(entry.get(1), UTF_8).equals(table)) {
          return database.rowsUnder((int) BigEndian.number(entry.get(3), 0, entry.get(3).length));
        }
      }
      return null;
    } catch (IndexOutOfBoundsException | BufferUnderflowException | IllegalArgumentException e) {
      throw new IOException("the SQLite database is damaged or cut short", e);
    }
  }

  private List<List<byte[]>> rowsUnder(int root) {
    List<List<byte[]>> rows = new ArrayList<>();
    Deque<Integer> pages = new ArrayDeque<>(List.of(root));
    for (Integer number = pages.poll(); number != null; number = pages.poll()) {
      ByteBuffer page = page(number);
      int header = number == 1 ? FILE_HEADER_BYTES : 0;
      boolean leaf = page.get(header) == LEAF_PAGE;
      require(leaf || page.get(header) == INTERIOR_PAGE);
      for (int cell = 0; cell < page.getChar(header + 3); cell++) {
        page.position(page.getChar(header + (leaf ? 8 : 12) + 2 * cell));
        if (leaf) {
          rows.add(valuesOf(recordAt(page)));
        } else {
          pages.add(page.getInt());
        }
      }
      if (!leaf) {
        pages.add(page.getInt(header + 8));
      }
    }
    return rows;
  }

  /** What does not fit in its page goes on in a list of others. */
  private ByteBuffer recordAt(ByteBuffer cell) {
    long size = varint(cell);
    varint(cell);
    require(size > 0 && size <= bytesLeft);
    bytesLeft -= size;
    byte[] record = new byte[(int) size];
    int most = usableBytes - 35;
    int least = (usableBytes - 12) * 32 / 255 - 23;
    int spill = least + (record.length - least) % (usableBytes - 4);
    int filled = record.length <= most ? record.length : spill <= most ? spill : least;
    cell.get(record, 0, filled);
    for (int next = filled < record.length ? cell.getInt() : 0; filled < record.length; ) {
      ByteBuffer overflow = page(next);
      next = overflow.getInt();
      int part = Math.min(record.length - filled, overflow.remaining());
      overflow.get(record, filled, part);
      filled += part;
    }
    return ByteBuffer.wrap(record);
  }

  private static List<byte[]> valuesOf(ByteBuffer record) {
    long headerBytes = varint(record);
    require(headerBytes > 0 && headerBytes <= Math.min(record.limit(), SMALLEST_USABLE));
    ByteBuffer body = record.duplicate().position((int) headerBytes);
    List<byte[]> values = new ArrayList<>();
    while (record.position() < headerBytes) {
      long type = varint(record);
      require(type >= 0);
      long size =
          type < FIRST_STRING_TYPE ? FIXED_SIZES[(int) type] : (type - FIRST_STRING_TYPE) / 2;
      require(size <= body.remaining());
      byte[] value = new byte[(int) size];
      body.get(value);
      values.add(type == TYPE_OF_ONE ? new byte[] {1} : value);
    }
    return values;
  }

  private ByteBuffer page(int number) {
    require(number >= 1 && (long) number * pageBytes <= file.limit() && !visited.get(number));
    visited.set(number);
    return file.slice((number - 1) * pageBytes, usableBytes);
  }

  private static long varint(ByteBuffer in) {
    long value = 0;
    for (int i = 0; i < Long.BYTES; i++) {
      byte next = in.get();
      value = value << 7 | (next & 0x7f);
      if (next >= 0) {
        return value;
      }
    }
    return value << 8 | (in.get() & 0xff);
  }

  private static void require(boolean sound) {
    if (!sound) {
      throw new IllegalArgumentException();
    }
  }
}
