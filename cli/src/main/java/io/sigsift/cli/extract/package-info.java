/** {@code --extract}: the objects that are valid in every segment, as files. */
@NullMarked
package io.sigsift.cli.extract;

import org.jspecify.annotations.NullMarked;
