package io.sigsift.explain;

import static java.util.Objects.requireNonNull;

import io.sigsift.bytes.Bytes;
import io.sigsift.format.Format;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.Chain;
import io.sigsift.trust.Handles;
import io.sigsift.trust.KeyRing;
import io.sigsift.trust.KnownKey;
import io.sigsift.trust.Standing;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The keys of a run, each under the key that certified it. */
public final class KeyTree {
  /**
   * One key.
   *
   * @param key the key
   * @param issuer the entry above it, if any
   * @param depth how many entries are above it
   * @param standing how far it gets at the given time
   * @param certificates every certificate of it in the input
   */
  public record Entry(
      KnownKey key,
      @Nullable Entry issuer,
      int depth,
      Standing standing,
      List<Filed> certificates) {
    public String label() {
      return KeyTree.label(key);
    }
  }

  /** A certificate, and the format that it came in. */
  public record Filed(Certificate certificate, Format format) {}

  private final long clockMillis;
  private final Map<List<Object>, KnownKey> distinct = new LinkedHashMap<>();
  private final Map<KnownKey, List<Filed>> certificates = new HashMap<>();
  private final Map<KnownKey, KeyRing> rings = new HashMap<>();
  private final Map<KnownKey, List<KnownKey>> children = new HashMap<>();
  private final Set<KnownKey> issued = new HashSet<>();
  private final Set<KnownKey> listed = new HashSet<>();
  private final List<Entry> entries = new ArrayList<>();

  private KeyTree(long clockMillis) {
    this.clockMillis = clockMillis;
  }

  /** The entries from the top down, with trust as it stands at this time. */
  public static List<Entry> of(Map<Format, KeyRing> rings, long clockMillis) {
    KeyTree tree = new KeyTree(clockMillis);
    rings.forEach(tree::gather);
    tree.distinct.values().forEach(tree::link);
    tree.distinct.values().stream().filter(key -> !tree.issued.contains(key)).forEach(tree::list);
    // What is left are keys that certify each other.
    tree.distinct.values().forEach(tree::list);
    return tree.entries;
  }

  static String label(KnownKey key) {
    Bytes name = key.name();
    return name == null ? Handles.print(key.key()) : Handles.print(name);
  }

  public static String validity(Certificate certificate) {
    if (certificate.notBefore() > certificate.notAfter()) {
      return "never";
    }
    return certificate.notAfter() == Long.MAX_VALUE
        ? "always"
        : Instant.ofEpochMilli(certificate.notBefore())
            + " to "
            + Instant.ofEpochMilli(certificate.notAfter());
  }

  /** An anchor is in every ring, and may be in the input too; it is listed once. */
  private KnownKey same(KnownKey key) {
    return distinct.computeIfAbsent(
        List.of(key.fingerprint(), Optional.ofNullable(key.name())), identity -> key);
  }

  private void gather(Format format, KeyRing ring) {
    for (KnownKey key : ring.keys()) {
      rings.putIfAbsent(same(key), ring);
      certificates
          .computeIfAbsent(same(key), first -> new ArrayList<>())
          .addAll(
              ring.certificatesOf(key).stream()
                  .map(certificate -> new Filed(certificate, format))
                  .toList());
    }
  }

  private void link(KnownKey key) {
    KeyRing ring = requireNonNull(rings.get(key));
    Chain chain = ring.standingOf(key, clockMillis).chain();
    Optional<KnownKey> issuer =
        chain != null
            ? Optional.ofNullable(chain.issuer()).map(above -> above.role().key())
            : ring.certificatesOf(key).stream()
                .flatMap(certificate -> ring.issuerOf(certificate).stream())
                .findFirst();
    issuer
        .map(this::same)
        .filter(parent -> !parent.equals(key))
        .ifPresent(
            parent -> {
              children.computeIfAbsent(parent, first -> new ArrayList<>()).add(key);
              issued.add(key);
            });
  }

  private void list(KnownKey top) {
    Deque<Entry> stack = new ArrayDeque<>();
    push(top, null, stack);
    for (Entry entry = stack.poll(); entry != null; entry = stack.poll()) {
      entries.add(entry);
      List<KnownKey> below = children.getOrDefault(entry.key(), List.of());
      for (int i = below.size() - 1; i >= 0; i--) {
        push(below.get(i), entry, stack);
      }
    }
  }

  private void push(KnownKey key, @Nullable Entry issuer, Deque<Entry> stack) {
    if (listed.add(key)) {
      stack.push(
          new Entry(
              key,
              issuer,
              issuer == null ? 0 : issuer.depth() + 1,
              requireNonNull(rings.get(key)).standingOf(key, clockMillis),
              requireNonNull(certificates.get(key))));
    }
  }
}
