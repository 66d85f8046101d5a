/** Writes workloads: captures of signed packets, for tests and measurements. */
@NullMarked
package io.sigsift.datasets;

import org.jspecify.annotations.NullMarked;
