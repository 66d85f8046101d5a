/**
 * Cryptographic facts that need not be worked out twice. Trust, validity and replay are never
 * cached.
 */
@NullMarked
package io.sigsift.cache;

import org.jspecify.annotations.NullMarked;
