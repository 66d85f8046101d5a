/** The {@code sigsift} command. Its interface is the command line; the classes are internal. */
@NullMarked
package io.sigsift.cli;

import org.jspecify.annotations.NullMarked;
