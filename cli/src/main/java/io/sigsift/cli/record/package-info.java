/** The formats in which records are printed. */
@NullMarked
package io.sigsift.cli.record;

import org.jspecify.annotations.NullMarked;
