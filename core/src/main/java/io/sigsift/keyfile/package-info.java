/** Reads keys and certificates in the forms that people save them in. */
@NullMarked
package io.sigsift.keyfile;

import org.jspecify.annotations.NullMarked;
