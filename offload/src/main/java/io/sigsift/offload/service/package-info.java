/**
 * What both services share. Each runs all its networking on one event loop, so none of its state
 * needs a lock.
 */
@NullMarked
package io.sigsift.offload.service;

import org.jspecify.annotations.NullMarked;
