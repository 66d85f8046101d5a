package io.sigsift.crypto.simd;

/** The sizes of a key's table, in the order of {@code kernel.h}. */
enum TableSize {
  /** Any check needs one. It is only kept once the key has come a second time. */
  SMALL(2),
  MEDIUM(256),
  LARGE(16_384);

  /** The checks after which a key has it. By then it would have saved more than it costs. */
  final int earnedAfter;

  TableSize(int earnedAfter) {
    this.earnedAfter = earnedAfter;
  }
}
