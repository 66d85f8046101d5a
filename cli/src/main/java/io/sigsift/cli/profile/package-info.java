/**
 * {@code sigsift profile}: what is measured of a user's inputs, as tables, and the ways to write
 * those.
 */
@NullMarked
package io.sigsift.cli.profile;

import org.jspecify.annotations.NullMarked;
