/** The encoding of CCNx 1.0 packets, names and FLIC manifests. Nothing here verifies anything. */
@NullMarked
package io.sigsift.ccnx1.packet;

import org.jspecify.annotations.NullMarked;
