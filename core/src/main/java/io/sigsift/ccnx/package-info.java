/**
 * CCNx 0.x: the ccnb encoding, ContentObjects and Merkle witnesses, as {@code docs/ccnx.md} has
 * them.
 */
@NullMarked
package io.sigsift.ccnx;

import org.jspecify.annotations.NullMarked;
