/**
 * Which keys are known, which have a chain to an anchor and when, and which Interests are replays.
 * Formats supply the certificates and the naming rules.
 */
@NullMarked
package io.sigsift.trust;

import org.jspecify.annotations.NullMarked;
