/**
 * Single stages of the library's inside. No other part of the benchmarks reaches past the public
 * API.
 */
@NullMarked
package io.sigsift.jmh.stage;

import org.jspecify.annotations.NullMarked;
