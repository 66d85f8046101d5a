/**
 * The verdict service and the inline guard. Each runs all its networking on one event loop, which
 * also feeds the pipeline, so none of its state needs a lock. Only {@link
 * io.sigsift.offload.client} is API.
 */
@NullMarked
package io.sigsift.offload;

import org.jspecify.annotations.NullMarked;
