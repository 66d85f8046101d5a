package io.sigsift.cache;

import org.jspecify.annotations.Nullable;

/**
 * What a session's workers tell of their work.
 *
 * @param stopwatch takes the stages that they enter
 * @param lookups takes every check that the result cache is asked about, or would be
 */
public record Probe(Stopwatch stopwatch, @Nullable LookupLog lookups) {
  public static final Probe NONE = new Probe(Stopwatch.OFF, null);
}
