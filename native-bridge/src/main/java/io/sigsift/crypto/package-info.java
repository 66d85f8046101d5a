/**
 * Is this signature right under this key? {@link io.sigsift.crypto.Engines} opens an engine by
 * name. Nothing in this module knows what a packet is.
 */
@NullMarked
package io.sigsift.crypto;

import org.jspecify.annotations.NullMarked;
