package io.sigsift.ccnx1;

import io.sigsift.bytes.Bytes;
import io.sigsift.ccnx1.packet.Ccnx1Types;
import io.sigsift.ccnx1.packet.Ccnx1Uri;
import io.sigsift.ccnx1.reach.Reach;
import io.sigsift.ccnx1.reach.Root;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.site.Area;
import io.sigsift.site.Scope;
import io.sigsift.site.SiteState;
import io.sigsift.trust.Anchor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The anchors, which are the only keys that CCNx 1.0 trusts. Immutable. */
final class TrustedKeys {
  private final Map<Bytes, VerificationKey> byDigest = new HashMap<>();
  private final Map<Bytes, VerificationKey> bySha512 = new HashMap<>();
  private final Map<VerificationKey, List<Anchor>> byKey = new HashMap<>();
  private final SiteState site;

  TrustedKeys(List<Anchor> anchors, SiteState site) {
    this.site = site;
    for (Anchor anchor : anchors) {
      VerificationKey key = anchor.key();
      byDigest.put(Bytes.wrap(anchor.keyDigest()), key);
      byDigest.put(Bytes.wrap(key.fingerprint()), key);
      if (!anchor.isOnlyKnown()) {
        byKey.computeIfAbsent(key, first -> new ArrayList<>(1)).add(anchor);
      }
    }
  }

  boolean isEmpty() {
    return byKey.isEmpty();
  }

  /** The given key that has this SHA-256. */
  @Nullable VerificationKey withDigest(byte[] digest) {
    return byDigest.get(Bytes.wrap(digest));
  }

  /**
   * The same for a SHA-512, whole or its first half. Few packets have one, so those are made late.
   */
  synchronized @Nullable VerificationKey withSha512(byte[] digest) {
    if (bySha512.isEmpty()) {
      for (VerificationKey key : byDigest.values()) {
        byte[] whole = Hash.SHA512.of(key.type() == KeyType.HMAC ? key.material : key.encoded());
        bySha512.put(Bytes.wrap(whole), key);
        bySha512.put(Bytes.copyOf(whole, 0, Ccnx1Types.SHA256_BYTES), key);
      }
    }
    return bySha512.get(Bytes.wrap(digest));
  }

  View newView() {
    return new View();
  }

  /** One thread's questions. Objects come in runs under one root, so it keeps its last answer. */
  final class View implements Reach.Trust {
    private final Area area = site.newArea(Ccnx1Uri.NOTATION);
    private @Nullable Root last;
    private boolean trusted;

    @Override
    public boolean trusts(Root root) {
      if (!root.equals(last)) {
        byte[] name = Objects.requireNonNullElse(root.name(), Bytes.EMPTY.array());
        trusted = maySign(root.key(), name, 0, name.length);
        last = root;
      }
      return trusted;
    }

    @Override
    public boolean trustsEverywhere(Root root) {
      return countsIn(root.key(), Scope.PLAIN);
    }

    boolean maySign(VerificationKey key, byte[] name, int from, int to) {
      return countsIn(key, area.enter(name, from, to).scope());
    }

    private boolean countsIn(VerificationKey key, Scope scope) {
      List<Anchor> anchors = byKey.getOrDefault(key, List.of());
      for (int i = 0; i < anchors.size(); i++) {
        if (scope.includes(anchors.get(i).group())
            && !(site.distrustsAny() && anchors.get(i).isDistrustedIn(site))) {
          return true;
        }
      }
      return false;
    }
  }
}
