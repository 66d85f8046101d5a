/** The commands and their options. */
@NullMarked
package io.sigsift.cli.command;

import org.jspecify.annotations.NullMarked;
