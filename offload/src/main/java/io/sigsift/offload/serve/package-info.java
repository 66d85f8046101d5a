/** {@code sigsift serve}: verdicts on request. */
@NullMarked
package io.sigsift.offload.serve;

import org.jspecify.annotations.NullMarked;
