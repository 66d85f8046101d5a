/**
 * Benchmarks. {@link io.sigsift.jmh.Bench} runs them; {@code docs/performance.md} has the figures.
 */
@NullMarked
package io.sigsift.jmh;

import org.jspecify.annotations.NullMarked;
