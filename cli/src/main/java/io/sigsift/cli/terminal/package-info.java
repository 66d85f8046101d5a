/** The process's surroundings: its streams, signals, exit status and output files. */
@NullMarked
package io.sigsift.cli.terminal;

import org.jspecify.annotations.NullMarked;
