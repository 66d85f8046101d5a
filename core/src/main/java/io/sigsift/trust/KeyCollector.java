package io.sigsift.trust;

import io.sigsift.message.Tag;

/** Picks one format's certificates out of its packets and adds them to a {@link KeyRing}. */
public interface KeyCollector {
  /** Learns the keys in a packet, and says whether it held any. */
  boolean collect(String input, long frame, Tag tag, byte[] bytes, int from, int to);
}
