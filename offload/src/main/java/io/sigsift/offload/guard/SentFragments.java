package io.sigsift.offload.guard;

import io.sigsift.offload.relay.Budget;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The fragments that a forwarder has lately been sent. If one got lost behind the guard, the
 * forwarder would join the others to the next packet with their numbers, into bytes that nobody has
 * verified. So a number is not used for another packet until the forwarder has given up. The loop
 * owns it.
 */
final class SentFragments {
  private static final int ENTRY_BYTES = 160;
  private static final int MAX_BYTES = 16 << 20;

  private record Sent(byte[] digest, long untilNanos) {}

  private final Map<Long, Sent> byFirst = new LinkedHashMap<>();
  private final Budget.Account memory;

  SentFragments(Budget.Share share) {
    this.memory = share.open(MAX_BYTES);
  }

  boolean conflictWith(WholePacket.Fragments fragments) {
    expire();
    Sent before = byFirst.get(fragments.first());
    return before != null && !Arrays.equals(before.digest(), fragments.digest());
  }

  /**
   * False if there is no room, and then they must not be sent.
   *
   * @param delayNanos how long they may yet wait in the guard
   */
  boolean remember(WholePacket.Fragments fragments, long delayNanos) {
    boolean room = byFirst.remove(fragments.first()) != null || memory.take(ENTRY_BYTES);
    if (room) {
      byFirst.put(
          fragments.first(),
          new Sent(
              fragments.digest(), System.nanoTime() + delayNanos + LinkMessages.PATIENCE_NANOS));
    }
    return room;
  }

  void expire() {
    long now = System.nanoTime();
    for (Iterator<Sent> oldestFirst = byFirst.values().iterator();
        oldestFirst.hasNext() && now - oldestFirst.next().untilNanos() >= 0; ) {
      oldestFirst.remove();
      memory.give(ENTRY_BYTES);
    }
  }

  void clear() {
    byFirst.clear();
    memory.give(memory.bytes());
  }
}
