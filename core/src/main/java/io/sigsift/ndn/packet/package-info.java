/** Finds NDN packets on a link and decodes them. Nothing here knows a key or an option. */
@NullMarked
package io.sigsift.ndn.packet;

import org.jspecify.annotations.NullMarked;
