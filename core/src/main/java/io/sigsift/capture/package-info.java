/**
 * From files to frames and streams: folders, compression, text encodings, pcap and pcapng. It knows
 * no cryptography.
 */
@NullMarked
package io.sigsift.capture;

import org.jspecify.annotations.NullMarked;
