/** Keys in one canonical form, with the encodings and digests that they need. */
@NullMarked
package io.sigsift.crypto.key;

import org.jspecify.annotations.NullMarked;
