/** What readers of captures and the guard both need to put packets together. */
@NullMarked
package io.sigsift.wire;

import org.jspecify.annotations.NullMarked;
