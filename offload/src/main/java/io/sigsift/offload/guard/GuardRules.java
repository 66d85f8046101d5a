package io.sigsift.offload.guard;

import io.sigsift.offload.service.Address;
import java.time.Duration;

/**
 * The guard's own options.
 *
 * @param upstream the neighbour whose packets are checked
 * @param keyWait how long a packet is held while its certificates are fetched
 * @param fetchesPerSecond the most Interests for certificates; 0 fetches nothing
 * @param allowTrailer whether a packet with unsigned elements after its signature passes
 * @param monitor whether everything passes, and is only reported
 */
public record GuardRules(
    Address upstream,
    Duration keyWait,
    int fetchesPerSecond,
    boolean allowTrailer,
    boolean monitor) {}
