package io.sigsift.crypto.check;

import io.sigsift.crypto.key.Hash;

/** One thread's way to hash many messages, which may be quicker together than one by one. */
public interface Digests {
  /**
   * Hashes the start of {@code prefix} followed by a range of {@code bytes}. Both may change once
   * this returns, but the digest is only sure to be in {@code out} after {@link #flush}.
   */
  void add(
      Hash hash,
      byte[] prefix,
      int prefixLength,
      byte[] bytes,
      int offset,
      int length,
      byte[] out,
      int outOffset);

  void flush();

  /** Forgets what a fault left unflushed, which could otherwise overwrite a later digest. */
  default void discard() {}
}
