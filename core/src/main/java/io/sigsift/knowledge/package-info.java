/**
 * What a session knows. {@link io.sigsift.knowledge.Formats} lists the formats, {@link
 * io.sigsift.knowledge.Configuration} holds the options, and {@link io.sigsift.knowledge.Knowledge}
 * the keys and caches.
 */
@NullMarked
package io.sigsift.knowledge;

import org.jspecify.annotations.NullMarked;
