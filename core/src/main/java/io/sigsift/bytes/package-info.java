/** Numbers and text in byte arrays, read and written without allocation. */
@NullMarked
package io.sigsift.bytes;

import org.jspecify.annotations.NullMarked;
