package io.sigsift.trust;

import io.sigsift.bytes.Bytes;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A key in one capacity: an anchor, or those of its certificates that neither the policy nor a
 * locator can tell apart. Roles are the vertices of the graph that a {@link KeyRing} keeps.
 */
public final class Role {
  /** This object, its first edge, and what it keeps of a search. */
  static final int BYTES = 200;

  private final KnownKey key;
  private final @Nullable Bytes certificateName;
  private final boolean anchor;

  /** Unique in the ring, and in the order of making. */
  final long serial;

  /** The moment at which it was made. */
  final long since;

  /** By issuer, or by issuer and permit. The ring's lock guards it. */
  private Map<Object, Times> edges = Map.of();

  /** The last answer to each {@link ChainSearch.Question}; workers read them without the lock. */
  volatile @Nullable Finding valid;

  volatile @Nullable Finding started;
  volatile @Nullable Finding ever;

  private Role(
      KnownKey key, @Nullable Bytes certificateName, boolean anchor, long serial, long since) {
    this.since = since;
    this.key = key;
    key.key().vouchedFor = true;
    this.certificateName = certificateName;
    this.anchor = anchor;
    this.serial = serial;
  }

  static Role certified(KnownKey key, @Nullable Bytes certificateName, long serial, long since) {
    return new Role(key, certificateName, false, serial, since);
  }

  static Role anchor(Anchor given, long serial) {
    Role role =
        new Role(
            new KnownKey(given.key(), given.keyName(), given, 0),
            given.certificateName(),
            true,
            serial,
            0);
    Finding always = new Finding(new Chain(role, null, null, 0), Long.MIN_VALUE, Long.MAX_VALUE, 0);
    role.valid = always;
    role.started = always;
    role.ever = always;
    role.key.roles = Map.of(Bytes.EMPTY, role);
    return role;
  }

  public KnownKey key() {
    return key;
  }

  /**
   * The name of one of its NDN certificates, as far as the policy tells them apart by it; null for
   * an anchor that came without one.
   */
  public @Nullable Bytes certificateName() {
    return certificateName;
  }

  public boolean isAnchor() {
    return anchor;
  }

  void add(Grant grant) {
    Object from = grant.permit() == null ? grant.issuer() : List.of(grant.issuer(), grant.permit());
    Times times = edges.get(from);
    if (times == null) {
      edges = Few.with(edges, from, new Times(grant));
    } else {
      times.add(grant);
    }
  }

  Collection<Times> edges() {
    return edges.values();
  }
}
