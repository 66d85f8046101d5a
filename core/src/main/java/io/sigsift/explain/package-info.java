/** Puts the verifier's decisions into words. Nothing here decides anything. */
@NullMarked
package io.sigsift.explain;

import org.jspecify.annotations.NullMarked;
