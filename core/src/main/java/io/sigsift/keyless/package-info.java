/**
 * What the library and its module {@code sigstore} have in common. Start at {@link
 * io.sigsift.keyless.Keyless}. It is exported to that module alone, and promises nothing.
 */
@NullMarked
package io.sigsift.keyless;

import org.jspecify.annotations.NullMarked;
