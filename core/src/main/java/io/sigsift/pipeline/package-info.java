/**
 * How packets move. All come in through an {@link io.sigsift.pipeline.Intake}, which fills batches.
 * These are judged on the calling thread, or go through a Disruptor ring to workers and then to one
 * ordered stage.
 */
@NullMarked
package io.sigsift.pipeline;

import org.jspecify.annotations.NullMarked;
