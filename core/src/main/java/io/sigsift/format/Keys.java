package io.sigsift.format;

import io.sigsift.cache.Checker;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.trust.KeyCollector;
import io.sigsift.trust.KeyRing;
import io.sigsift.trust.Role;
import io.sigsift.wire.Name;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One format's keys in one session, and all that works with them. Threads share it. */
public interface Keys {
  /** A judge for one thread. */
  Judge newJudge(Checker checker);

  /**
   * Adds a packet's layout to its explanation. The judgement has steps, and its bytes fill their
   * array.
   */
  void describe(Judgement judgement, Page page);

  /** Its certificates; null if the input can bring no key. */
  default @Nullable KeyRing ring() {
    return null;
  }

  /**
   * What fills the ring, for one thread. A patient one may leave certificates in its {@linkplain
   * KeyRing#enqueue queue}.
   */
  default @Nullable KeyCollector newCollector(boolean patient) {
    return null;
  }

  /** An input that can be read again is about to be searched for keys. */
  default void beginPass() {}

  /** Whether what it holds beside its ring would gain from searching that input once more. */
  default boolean needsAnotherPass() {
    return false;
  }

  /** In words, the rule on a role signing a packet, or a certificate {@code asLink} of a chain. */
  default @Nullable String ruleOn(byte[] signed, boolean asLink, Role signer) {
    return null;
  }

  /** The names to fetch for a message that awaits a key; null if it should be judged again. */
  default @Nullable List<Name> missing(Message message, long clockMillis) {
    return List.of();
  }

  /** A warning for each option that protects, but has met no packet. */
  default List<String> idleOptions() {
    return List.of();
  }
}
