/**
 * Shares the processors among a service's clients or links, by the time that their packets take.
 * {@link io.sigsift.offload.dispatch.Dispatcher} is the event loop's side, and {@code Workers} has
 * the rules.
 */
@NullMarked
package io.sigsift.offload.dispatch;

import org.jspecify.annotations.NullMarked;
