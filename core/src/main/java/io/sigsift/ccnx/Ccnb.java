package io.sigsift.ccnx;

import io.sigsift.message.Protocol;

/**
 * A reused cursor over ccnb tokens. It neither recurses nor copies; after a fault it matches
 * nothing.
 */
final class Ccnb {
  static final int DTAG = 2;
  static final int BLOB = 5;
  static final int UDATA = 6;

  private static final int EXTENSION = 0;
  private static final int NAMED_TAG = 1;
  private static final int NAMED_ATTRIBUTE = 3;
  private static final int DICTIONARY_ATTRIBUTE = 4;
  private static final int CLOSER = 8;
  private static final int CUT = 9;
  private static final int ILLEGAL = 7;
  private static final long LARGEST_NUMBER = 1L << 40;

  /** Where the token that is next starts. */
  int position;

  /** The value of the last leaf. */
  int valueFrom;

  int valueTo;

  private byte[] bytes = {};
  private int limit;
  private int type;
  private long number;
  private int afterHeader;
  private boolean broken;

  Ccnb over(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    limit = to;
    broken = false;
    moveTo(from);
    return this;
  }

  boolean isBroken() {
    return broken;
  }

  boolean isAt(int tag) {
    return type == DTAG && number == tag;
  }

  /** Steps into an element if it is next. */
  boolean open(int tag) {
    boolean found = isAt(tag);
    if (found) {
      moveTo(afterHeader);
    }
    return found;
  }

  /** Steps out of an element, which must end here. */
  void close() {
    if (type == CLOSER) {
      moveTo(afterHeader);
    } else {
      fail();
    }
  }

  /** Steps over an element if it is next; it must hold one value of this type, or nothing. */
  boolean leaf(int tag, int valueType) {
    if (!open(tag)) {
      return false;
    }
    valueFrom = position;
    valueTo = position;
    if (type == valueType && number <= limit - afterHeader) {
      valueFrom = afterHeader;
      valueTo = afterHeader + (int) number;
      moveTo(valueTo);
    }
    close();
    return !broken;
  }

  /** Steps over an element if it is next, whatever it holds. */
  void skip(int tag) {
    if (isAt(tag)) {
      int start = position;
      long length = measure();
      if (length > 0 && length <= limit - start) {
        moveTo(start + (int) length);
      } else {
        fail();
      }
    }
  }

  void fail() {
    broken = true;
    type = ILLEGAL;
  }

  /** Walks the element that is next; the result is that of {@link Protocol#measure}. */
  long measure() {
    int start = position;
    for (int depth = 0; ; ) {
      long end = afterHeader;
      switch (type) {
        case DTAG, EXTENSION -> depth++;
        case CLOSER -> depth--;
        case BLOB, UDATA -> end += number;
        case NAMED_TAG -> {
          depth++;
          end += number + 1;
        }
        case NAMED_ATTRIBUTE -> end += number + 1;
        case DICTIONARY_ATTRIBUTE -> {}
        case CUT -> {
          return Protocol.MORE;
        }
        default -> {
          return Protocol.BROKEN;
        }
      }
      if (depth == 0 || end > limit) {
        return end - start + depth;
      }
      moveTo((int) end);
    }
  }

  /** A header is seven bits of the number in each byte, then a byte {@code 1nnnnttt}. */
  private void moveTo(int at) {
    position = at;
    long high = 0;
    for (int next = at; next < limit; ) {
      int value = bytes[next++];
      if (value < 0) {
        type = value & 7;
        number = high << 4 | (value >> 3 & 15);
        afterHeader = next;
        return;
      }
      high = high << 7 | value;
      if (high == 0 || high > LARGEST_NUMBER) {
        type = high == 0 ? CLOSER : ILLEGAL;
        afterHeader = next;
        return;
      }
    }
    type = CUT;
  }
}
