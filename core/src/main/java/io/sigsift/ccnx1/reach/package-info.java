/** Which objects the valid manifests reach. Start at {@link io.sigsift.ccnx1.reach.Reach}. */
@NullMarked
package io.sigsift.ccnx1.reach;

import org.jspecify.annotations.NullMarked;
