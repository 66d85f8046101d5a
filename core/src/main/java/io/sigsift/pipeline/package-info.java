/**
 * Puts the parts together: a reader fills a Disruptor ring with batches, workers judge them in
 * parallel, and one ordered stage applies the replay rules and calls the sink. Formats are
 * registered in {@link io.sigsift.pipeline.Formats}.
 */
@NullMarked
package io.sigsift.pipeline;

import org.jspecify.annotations.NullMarked;
