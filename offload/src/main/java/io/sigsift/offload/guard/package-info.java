/** {@code sigsift guard}: a filter on a link between two forwarders. */
@NullMarked
package io.sigsift.offload.guard;

import org.jspecify.annotations.NullMarked;
