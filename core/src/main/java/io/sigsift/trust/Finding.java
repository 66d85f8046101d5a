package io.sigsift.trust;

import org.jspecify.annotations.Nullable;

/**
 * What a {@link ChainSearch} found for a role, and how far that holds.
 *
 * @param chain the chain; null if there is none
 * @param from the first millisecond for which that is so
 * @param to the last
 * @param moment when the chain became known, or up to when none had
 */
record Finding(@Nullable Chain chain, long from, long to, long moment) {
  boolean answers(long millis, long horizon) {
    return from <= millis
        && millis <= to
        && (chain != null ? moment <= horizon : horizon <= moment);
  }
}
