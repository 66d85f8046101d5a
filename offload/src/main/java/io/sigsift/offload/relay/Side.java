package io.sigsift.offload.relay;

import io.sigsift.offload.service.Address;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * Where one party of a link is met. At least one address is given.
 *
 * @param here the guard's own address, at which the party may open the link
 * @param there the party's, at which the guard opens it; with port 0, it only says who may come
 */
public record Side(@Nullable Address here, @Nullable Address there) {
  /** Whether the guard opens connections. */
  public boolean dials() {
    return there != null && (there.isUnix() || there.inet().getPort() != 0);
  }

  boolean admits(SocketAddress caller) {
    if (there == null) {
      return true;
    }
    InetSocketAddress from = (InetSocketAddress) caller;
    return there.inet().getAddress().equals(from.getAddress())
        && (!there.isDatagram() || !dials() || there.inet().getPort() == from.getPort());
  }

  /** Whether some caller at one socket could be the party of either. */
  public boolean collidesWith(Side other) {
    if (here == null
        || !here.equals(other.here)
        || (!here.isUnix() && here.inet().getPort() == 0)) {
      return false;
    }
    return there == null
        || other.there == null
        || admits(other.there.socket())
        || other.admits(there.socket());
  }
}
