package io.sigsift.trust;

/** Picks one format's certificates out of its packets and adds them to a {@link KeyRing}. */
public interface KeyCollector {
  /** Learns the keys in a packet, and says whether it held any. */
  boolean collect(String input, long frame, byte[] bytes, int from, int to);
}
