package io.sigsift.offload.guard;

import io.sigsift.offload.relay.Spoken;
import io.sigsift.offload.service.SocketAccess;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The guard's own options for one link.
 *
 * @param keyWait how long a packet is held while its certificates are fetched
 * @param fetchesPerSecond the most Interests for certificates to each side; 0 fetches nothing
 * @param allowTrailer whether a packet with unsigned elements after its signature passes
 * @param monitor whether everything passes, and is only reported
 * @param access who may connect, if it listens on a Unix socket
 * @param protocol the only one that the forwarder gets; null to go by what it sends
 */
public record GuardRules(
    Duration keyWait,
    int fetchesPerSecond,
    boolean allowTrailer,
    boolean monitor,
    SocketAccess access,
    Spoken.@Nullable Protocol protocol) {
  public GuardRules(
      Duration keyWait,
      int fetchesPerSecond,
      boolean allowTrailer,
      boolean monitor,
      SocketAccess access) {
    this(keyWait, fetchesPerSecond, allowTrailer, monitor, access, null);
  }
}
