package io.sigsift.offload.guard;

import io.sigsift.offload.relay.Side;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.SocketAccess;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * A link as the options describe it.
 *
 * @param name its name in records and metrics
 * @param local where the guarded forwarder is met
 * @param remote where its neighbour is met
 * @param rules the guard's own options
 */
public record LinkPlan(String name, Side local, Side remote, GuardRules rules) {
  /** Throws IllegalArgumentException with the cause, in the words of the options. */
  public LinkPlan {
    if (remote.there() == null) {
      throw new IllegalArgumentException("upstream is missing: the address of the neighbour");
    }
    if (local.here() == null && local.there() == null) {
      throw new IllegalArgumentException(
          "listen or forwarder is missing: where the local forwarder connects, or where it"
              + " listens");
    }
    if (remote.dials() && remote.there().equals(local.there())) {
      throw new IllegalArgumentException("forwarder and upstream are the same address");
    }
    check(local, "listen", "forwarder");
    check(remote, "bind", "upstream");
    Address listen = local.here();
    if (!rules.access().equals(SocketAccess.OWNER_ONLY) && (listen == null || !listen.isUnix())) {
      throw new IllegalArgumentException(
          "socket-mode and socket-group protect only a Unix socket to listen on");
    }
  }

  /**
   * Throws IllegalArgumentException if a packet could belong to two links, or would go in a circle.
   */
  public static void requireApart(List<LinkPlan> plans) {
    List<Side> sides = plans.stream().flatMap(plan -> Stream.of(plan.local, plan.remote)).toList();
    for (int i = 0; i < sides.size(); i++) {
      for (int j = 0; j < sides.size(); j++) {
        Address here = sides.get(i).here();
        if (sides.get(j).dials() && Objects.equals(here, sides.get(j).there())) {
          throw new IllegalArgumentException(
              "the guard cannot be its own upstream or forwarder, at " + here);
        }
        if (i < j && sides.get(i).collidesWith(sides.get(j))) {
          throw new IllegalArgumentException(
              (i / 2 == j / 2
                      ? "listen and bind are both "
                      : "the links "
                          + plans.get(i / 2).name
                          + " and "
                          + plans.get(j / 2).name
                          + " both listen on ")
                  + here
                  + ", and callers cannot be told apart by their address");
        }
      }
    }
  }

  /** Otherwise each forwarder that comes gets a connection upstream of its own. */
  boolean hasOneFace() {
    return local.there() != null || remote.here() != null;
  }

  private static void check(Side side, String hereName, String thereName) {
    Address here = side.here();
    Address there = side.there();
    if (here == null && !side.dials()) {
      throw new IllegalArgumentException(
          thereName + " needs a port, unless " + hereName + " is given");
    }
    if (here == null || there == null) {
      return;
    }
    if (here.isUnix() || there.isUnix()) {
      throw new IllegalArgumentException(
          "with a Unix socket, give either " + hereName + " or " + thereName);
    }
    if (!here.scheme().equals(there.scheme()) || here.family() != there.family()) {
      throw new IllegalArgumentException(
          hereName + " and " + thereName + " must have the same protocol and IP version");
    }
  }
}
