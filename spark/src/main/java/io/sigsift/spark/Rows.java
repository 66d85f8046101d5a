package io.sigsift.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.Result;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.expressions.codegen.UnsafeRowWriter;
import org.apache.spark.unsafe.Platform;
import org.jspecify.annotations.Nullable;

/**
 * Gathers rows into a block, in Spark's own layout and with only the columns that were asked for.
 * Each row follows its length. One thread at a time may use it.
 */
final class Rows {
  private static final int BLOCK_BYTES = 256 << 10;

  /** Spark reads a row by words, so the length takes a whole one. */
  private static final int LENGTH_BYTES = Long.BYTES;

  private final Column[] columns;
  private final UnsafeRowWriter writer;

  /** Most columns repeat the row before, and then need no encoding. */
  private final @Nullable String[] lastText;

  private final byte[][] lastEncoded;
  private ByteBuffer block = ByteBuffer.allocate(BLOCK_BYTES);

  Rows(List<Column> columns) {
    this.columns = columns.toArray(Column[]::new);
    this.writer = new UnsafeRowWriter(columns.size());
    this.lastText = new String[columns.size()];
    this.lastEncoded = new byte[columns.size()][];
  }

  /** The rows of a block. One object stands for each in turn. */
  static Iterator<InternalRow> in(byte[] block, int columns) {
    ByteBuffer rest = ByteBuffer.wrap(block);
    UnsafeRow row = new UnsafeRow(columns);
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return rest.hasRemaining();
      }

      @Override
      public InternalRow next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        int length = (int) rest.getLong();
        row.pointTo(block, (long) Platform.BYTE_ARRAY_OFFSET + rest.position(), length);
        rest.position(rest.position() + length);
        return row;
      }
    };
  }

  void add(Result record) {
    begin();
    for (int i = 0; i < columns.length; i++) {
      write(i, columns[i].of(record));
    }
    end();
  }

  void add(Findings.Unchecked unchecked) {
    begin();
    for (int i = 0; i < columns.length; i++) {
      write(i, columns[i].of(unchecked));
    }
    end();
  }

  boolean isFull() {
    return block.position() >= BLOCK_BYTES;
  }

  /** Hands over the rows so far, and starts anew. */
  Parcel take() {
    Parcel rows = Parcel.ofRows(Arrays.copyOf(block.array(), block.position()));
    block.clear();
    return rows;
  }

  private void begin() {
    writer.reset();
    writer.zeroOutNullBytes();
  }

  private void write(int column, @Nullable Object value) {
    if (value == null) {
      writer.setNullAt(column);
    } else if (value instanceof String text) {
      if (!text.equals(lastText[column])) {
        lastText[column] = text;
        lastEncoded[column] = text.getBytes(UTF_8);
      }
      writer.write(column, lastEncoded[column]);
    } else if (value instanceof Instant time) {
      writer.write(column, time.getEpochSecond() * 1_000_000 + time.getNano() / 1000);
    } else if (value instanceof Long number) {
      writer.write(column, number.longValue());
    } else if (value instanceof Integer number) {
      writer.write(column, number.intValue());
    } else {
      writer.write(column, ((Boolean) value).booleanValue());
    }
  }

  private void end() {
    UnsafeRow row = writer.getRow();
    int length = row.getSizeInBytes();
    if (block.remaining() < LENGTH_BYTES + length) {
      block = ByteBuffer.allocate(2 * block.capacity() + length).put(block.flip());
    }
    block.putLong(length);
    row.writeToMemory(block.array(), (long) Platform.BYTE_ARRAY_OFFSET + block.position());
    block.position(block.position() + length);
  }
}
