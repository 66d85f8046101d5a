/**
 * Is this signature right under this key? Keys, the engine interface and its engines. Nothing here
 * knows what a packet is.
 */
@NullMarked
package io.sigsift.crypto;

import org.jspecify.annotations.NullMarked;
