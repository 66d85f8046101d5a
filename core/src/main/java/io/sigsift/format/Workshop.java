package io.sigsift.format;

import io.sigsift.cache.Checker;
import io.sigsift.site.SiteState;
import io.sigsift.trust.Anchor;
import io.sigsift.trust.ChainRules;
import io.sigsift.trust.KeyRing;
import java.util.List;

/** What a session lends a format to build its {@link Keys} from. */
public interface Workshop {
  List<Anchor> anchors();

  SiteState site();

  /** A checker on the session's engine and cache, for one thread at a time. */
  Checker newChecker();

  /** A ring that knows the anchors, and that looks ahead in the input where that is possible. */
  KeyRing newRing(ChainRules rules, KeyRing.Budget budget);
}
