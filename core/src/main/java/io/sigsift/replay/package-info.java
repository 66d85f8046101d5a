/** The replay rules for signed Interests, and their bounded state. */
@NullMarked
package io.sigsift.replay;

import org.jspecify.annotations.NullMarked;
