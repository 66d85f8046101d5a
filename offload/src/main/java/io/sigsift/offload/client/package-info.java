/** A client for {@code sigsift serve}. */
@NullMarked
package io.sigsift.offload.client;

import org.jspecify.annotations.NullMarked;
