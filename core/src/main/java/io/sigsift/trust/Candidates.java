package io.sigsift.trust;

import java.util.List;

/**
 * The keys that a packet's key reference may mean, those with a chain first.
 *
 * @param keys the keys to try
 * @param truncated whether a limit left out others that might have matched
 */
public record Candidates(List<KnownKey> keys, boolean truncated) {}
