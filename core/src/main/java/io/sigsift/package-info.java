/**
 * The library's API. Start at {@link io.sigsift.Verifier}; {@link io.sigsift.sign} makes signed
 * packets. Every other package is internal and may change in any release.
 */
@NullMarked
package io.sigsift;

import org.jspecify.annotations.NullMarked;
