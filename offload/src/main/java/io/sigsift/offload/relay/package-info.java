/**
 * The guard's sockets and memory. An {@link io.sigsift.offload.relay.End} carries whole messages to
 * and from one party, over whichever connection it has just now. The event loop owns all of it.
 */
@NullMarked
package io.sigsift.offload.relay;

import org.jspecify.annotations.NullMarked;
