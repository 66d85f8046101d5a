/** The {@code simd} engine: the C kernel, its lanes and its tables for keys. */
@NullMarked
package io.sigsift.crypto.simd;

import org.jspecify.annotations.NullMarked;
