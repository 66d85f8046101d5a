package io.sigsift.format;

import io.sigsift.cache.Checker;
import io.sigsift.site.SiteState;
import io.sigsift.trust.Anchor;
import io.sigsift.trust.ChainRules;
import io.sigsift.trust.Discovery;
import io.sigsift.trust.KeyRing;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** What a session lends a format to build its {@link Keys} from. */
public interface Workshop {
  List<Anchor> anchors();

  SiteState site();

  /** Has the input searched for whatever the formats' collectors pick out. */
  Discovery discovery();

  /**
   * The session's one store of this type, made on first use from the count that gives the moments.
   * All sets of rules share it and it outlasts reloads, so it must hold facts and no trust.
   */
  <T> T facts(Class<T> type, Function<AtomicLong, T> maker);

  /** A checker on the session's engine and cache, for one thread at a time. */
  Checker newChecker();

  /** A ring that knows the anchors, and that looks ahead in the input where that is possible. */
  KeyRing newRing(ChainRules rules, KeyRing.Budget budget);
}
