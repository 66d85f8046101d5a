/** The {@code conscrypt} and {@code jdk} engines, and signing, all through security providers. */
@NullMarked
package io.sigsift.crypto.provider;

import org.jspecify.annotations.NullMarked;
