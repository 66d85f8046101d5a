/** Makes keys and signed packets, as the specifications construct them. */
@NullMarked
package io.sigsift.sign;

import org.jspecify.annotations.NullMarked;
