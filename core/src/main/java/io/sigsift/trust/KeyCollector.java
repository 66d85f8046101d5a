package io.sigsift.trust;

import io.sigsift.message.Tag;

/** Picks one format's certificates out of its packets and adds them to a {@link KeyRing}. */
public interface KeyCollector {
  /** Learns the keys in a packet, and says whether it held any. */
  boolean collect(String input, long frame, Tag tag, byte[] bytes, int from, int to);

  /**
   * Is shown each packet of a file before its judge is, on the reader's thread. What it learns here
   * may spare a search of the input, but must be what that search would find.
   */
  default void collectInPassing(String input, long frame, byte[] bytes, int from, int to) {}
}
