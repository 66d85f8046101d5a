/** What an operator reads at the end of a run: the problems, grouped, and the counts. */
@NullMarked
package io.sigsift.cli.summary;

import org.jspecify.annotations.NullMarked;
