package io.sigsift.trust;

import io.sigsift.ReplayScope;

/**
 * The options of the replay rules.
 *
 * @param scope which Interests share state
 * @param graceMillis how far a key's first timestamp may be from the clock
 * @param nonceWindow the nonces remembered for each key and receiver
 * @param firstSequenceNumber the lowest that a key may start with, unsigned
 */
public record ReplayRules(
    ReplayScope scope, long graceMillis, int nonceWindow, long firstSequenceNumber) {}
