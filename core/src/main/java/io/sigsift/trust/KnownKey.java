package io.sigsift.trust;

import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.site.SiteState;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A key under one name. Workers read what is public here; the rest is its {@link KeyRing}'s. */
public final class KnownKey {
  private final VerificationKey key;
  private final Bytes fingerprint;
  private final @Nullable Bytes name;
  private final @Nullable Anchor anchor;
  private final boolean distrusted;

  /** The moment at which it became known. */
  final long since;

  /** By {@link ChainRules.Capacity#id}. */
  Map<Bytes, Role> roles = Map.of();

  /** What it is filed under for as long as it has no role. */
  List<Bytes> handles = List.of();

  /** The ends of the list of its certificates. */
  @Nullable Link first;

  @Nullable Link last;

  /** The certificate that came furthest before it was refused. */
  @Nullable Link refused;

  KnownKey(
      VerificationKey key,
      @Nullable Bytes name,
      @Nullable Anchor anchor,
      long since,
      boolean distrusted) {
    this.distrusted = distrusted;
    this.key = key;
    this.fingerprint = Bytes.wrap(key.fingerprint());
    this.name = name;
    this.anchor = anchor;
    this.since = since;
  }

  public VerificationKey key() {
    return key;
  }

  public Bytes fingerprint() {
    return fingerprint;
  }

  /** The encoded NDN key name. */
  public @Nullable Bytes name() {
    return name;
  }

  /** The option that gave this key; null if it was found in a certificate. */
  public @Nullable Anchor anchor() {
    return anchor;
  }

  /** Whether a site rule says that it vouches for nothing. Its roles then have no chain. */
  public boolean isDistrusted() {
    return distrusted;
  }

  /** The same, which also counts as a match of the rule. */
  boolean isDistrustedIn(SiteState site) {
    return distrusted && (anchor != null ? anchor.isDistrustedIn(site) : site.distrusts(key, name));
  }

  /** Its certificates in order of arrival. */
  Stream<Link> links() {
    return Stream.iterate(first, Objects::nonNull, link -> link.later);
  }

  void add(Link link) {
    link.earlier = last;
    if (last == null) {
      first = link;
    } else {
      last.later = link;
    }
    last = link;
  }

  void remove(Link link) {
    if (link.earlier == null) {
      first = link.later;
    } else {
      link.earlier.later = link.later;
    }
    if (link.later == null) {
      last = link.earlier;
    } else {
      link.later.earlier = link.earlier;
    }
    link.earlier = null;
    link.later = null;
    refused = link.equals(refused) ? null : refused;
  }
}
