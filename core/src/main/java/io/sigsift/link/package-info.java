/**
 * From a frame to its payload: link types, ethertypes, IP and tunnels. {@link
 * io.sigsift.link.Headers} lists them all.
 */
@NullMarked
package io.sigsift.link;

import org.jspecify.annotations.NullMarked;
