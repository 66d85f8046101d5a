/**
 * From files to packets: containers, link layers and reassembly. It knows packets only through
 * {@link io.sigsift.packet.Protocol}, and no cryptography.
 */
@NullMarked
package io.sigsift.capture;

import org.jspecify.annotations.NullMarked;
