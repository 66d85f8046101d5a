/**
 * DSSE envelopes, in signing-spec 0.1.0 and version 1, bare or in the wrappers that they are
 * published in.
 */
@NullMarked
package io.sigsift.dsse;

import org.jspecify.annotations.NullMarked;
