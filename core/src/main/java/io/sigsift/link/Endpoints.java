package io.sigsift.link;

import io.sigsift.bytes.BigEndian;
import io.sigsift.message.Endpoint;
import org.jspecify.annotations.Nullable;

/** Recent endpoints, so that a frame between familiar hosts allocates nothing. */
final class Endpoints {
  private static final int SLOTS = 1024;

  private final @Nullable Endpoint[] recent = new Endpoint[SLOTS];

  Endpoint of(Endpoint.Family family, long high, long low, int port) {
    int slot = Endpoint.hash(high, low, port) & (SLOTS - 1);
    Endpoint endpoint = recent[slot];
    if (endpoint == null || !endpoint.is(family, high, low, port)) {
      endpoint = new Endpoint(family, high, low, port);
      recent[slot] = endpoint;
    }
    return endpoint;
  }

  Endpoint mac(byte[] bytes, int at) {
    return of(Endpoint.Family.MAC, 0, BigEndian.number(bytes, at, at + 6), 0);
  }
}
