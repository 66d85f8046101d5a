package io.sigsift.link;

import io.sigsift.message.Endpoint;
import java.util.Comparator;

/** The two addresses of an IP packet. */
record Hosts(
    Endpoint.Family family,
    long sourceHigh,
    long sourceLow,
    long destinationHigh,
    long destinationLow)
    implements Comparable<Hosts> {
  private static final Comparator<Hosts> ORDER =
      Comparator.comparing(Hosts::family)
          .thenComparingLong(Hosts::sourceHigh)
          .thenComparingLong(Hosts::sourceLow)
          .thenComparingLong(Hosts::destinationHigh)
          .thenComparingLong(Hosts::destinationLow);

  @Override
  public int compareTo(Hosts other) {
    return ORDER.compare(this, other);
  }
}
