package io.sigsift;

import static java.util.Objects.requireNonNull;

import io.sigsift.explain.KeyTree;
import io.sigsift.trust.Anchor;
import io.sigsift.trust.Chain;
import io.sigsift.trust.Handles;
import io.sigsift.trust.KnownKey;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A key that a session knows, with its trust at one time. Follow {@link #issuer} for its chain.
 * Immutable.
 */
public final class KeyEntry {
  private final KeyTree.Entry entry;
  private final @Nullable KeyEntry issuer;

  private KeyEntry(KeyTree.Entry entry, @Nullable KeyEntry issuer) {
    this.entry = entry;
    this.issuer = issuer;
  }

  /** An issuer comes before the keys below it. */
  static List<KeyEntry> of(List<KeyTree.Entry> tree) {
    Map<KnownKey, KeyEntry> made = new LinkedHashMap<>();
    for (KeyTree.Entry entry : tree) {
      KeyTree.Entry above = entry.issuer();
      made.put(entry.key(), new KeyEntry(entry, above == null ? null : made.get(above.key())));
    }
    return List.copyOf(made.values());
  }

  /** Returns its NDN key name, or else its {@link #digest}. */
  public String label() {
    return entry.label();
  }

  /** Returns {@code sha256:} and its digest, as {@link Result#signer} does. */
  public String digest() {
    return Handles.print(entry.key().key());
  }

  /** Returns its algorithm and size, such as {@code P-256} or {@code RSA-2048}. */
  public String type() {
    return entry.key().key().toString();
  }

  /** Returns whether it is trusted as given, and not through a certificate. */
  public boolean isAnchor() {
    Chain chain = entry.standing().chain();
    return chain != null && chain.role().isAnchor();
  }

  /** Returns whether certificates lead from an anchor to it, whatever their dates. */
  public boolean hasChain() {
    return entry.standing().chain() != null;
  }

  /** Returns why it is not trusted; empty if it is. What it may sign is then up to the policy. */
  public Optional<Reason> whyUntrusted() {
    return Optional.ofNullable(entry.standing().reason());
  }

  /** Returns the key that certified it, if that is known. */
  public Optional<KeyEntry> issuer() {
    return Optional.ofNullable(issuer);
  }

  /** Returns how many issuers are above it. */
  public int depth() {
    return entry.depth();
  }

  /** Returns the end of the certificate that an option gave it in, if there is one. */
  public Optional<Instant> givenUntil() {
    return Optional.ofNullable(entry.key().anchor()).map(Anchor::notAfter);
  }

  /** Returns every certificate of it that the session holds. */
  public List<CertificateEntry> certificates() {
    return entry.certificates().stream().map(CertificateEntry::new).toList();
  }

  /**
   * Returns {@code anchor} or {@code trusted}, perhaps {@code under some prefixes}; or {@code
   * untrusted} with the code of the reason in brackets.
   */
  public String trust() {
    return whyUntrusted()
        .map(reason -> "untrusted (" + reason.code() + ")")
        .orElseGet(
            () ->
                (isAnchor() ? "anchor" : "trusted")
                    + (requireNonNull(entry.standing().chain()).anchor().isTrustedEverywhere()
                        ? ""
                        : " under some prefixes"));
  }

  @Override
  public String toString() {
    return label() + "  " + type() + ", " + trust();
  }
}
