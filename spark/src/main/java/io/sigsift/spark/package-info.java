/**
 * The Spark data source {@code sigsift}. It only moves packets, certificates and replay fields
 * between machines; every decision is the core's.
 */
@NullMarked
package io.sigsift.spark;

import org.jspecify.annotations.NullMarked;
