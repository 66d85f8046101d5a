/**
 * What the launcher runs once for each Java runtime, to shorten every later start: {@link
 * io.sigsift.cli.start.Unpacking}, and then {@link io.sigsift.cli.start.Rehearsal}.
 */
@NullMarked
package io.sigsift.cli.start;

import org.jspecify.annotations.NullMarked;
