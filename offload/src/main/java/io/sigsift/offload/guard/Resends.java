package io.sigsift.offload.guard;

import io.sigsift.wire.LinkPacket;
import java.util.concurrent.TimeUnit;
import java.util.zip.CRC32C;

/**
 * Recognises what NDNLPv2 reliability sends again: the same Sequence and bytes under a new
 * TxSequence. A wrong yes only drops a packet, and a wrong no only has one verified twice, so a
 * checksum and a table that overwrites will do. The loop owns it.
 */
final class Resends {
  private static final int SLOTS = 1 << 13;

  /** NFD resends three times, each after a second or so at most. */
  private static final long MEMORY_NANOS = TimeUnit.SECONDS.toNanos(10);

  // A slot's longs.
  private static final int SEQUENCE = 0;
  private static final int CONTENT = 1;
  private static final int TX_SEQUENCE = 2;
  private static final int NANOS = 3;
  private static final int WORDS = 4;

  private final CRC32C checksum = new CRC32C();

  /** Empty until a neighbour uses reliability. */
  private long[] table = {};

  /** Remembers the message, if it is not. {@code face} tells the link's faces apart. */
  boolean isResend(int face, byte[] message, LinkPacket headers) {
    if (!headers.hasSequence) {
      return false;
    }
    if (table.length == 0) {
      table = new long[SLOTS * WORDS];
    }
    checksum.reset();
    checksum.update(message, headers.fragment.start, message.length - headers.fragment.start);
    long content = (long) face << Integer.SIZE | checksum.getValue();
    int slot = (int) ((headers.sequence + face) & (SLOTS - 1)) * WORDS;
    long now = System.nanoTime();
    if (table[slot + SEQUENCE] == headers.sequence
        && table[slot + CONTENT] == content
        && now - table[slot + NANOS] < MEMORY_NANOS) {
      return table[slot + TX_SEQUENCE] != headers.txSequence;
    }
    table[slot + SEQUENCE] = headers.sequence;
    table[slot + CONTENT] = content;
    table[slot + TX_SEQUENCE] = headers.txSequence;
    table[slot + NANOS] = now;
    return false;
  }
}
