package io.sigsift.trust;

import io.sigsift.Reason;
import io.sigsift.crypto.VerificationKey;
import io.sigsift.packet.Bytes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A key under one name, with its chains. Its {@link KeyRing} changes it; workers only read. */
public final class KnownKey {
  /**
   * Why a key with a chain could not vouch for this one; with that chain if the policy refused it.
   */
  record Refusal(Reason reason, Certificate certificate, @Nullable Chain issuer) {}

  private final VerificationKey key;
  private final Bytes fingerprint;
  private final @Nullable Bytes name;
  private final @Nullable Anchor anchor;
  private final long since;

  final List<Bytes> handles = new ArrayList<>(2);
  final List<Certificate> certificates = new ArrayList<>(1);

  @Nullable Refusal refusal;

  /** Replaced whole, so that workers need no lock. */
  volatile List<Chain> chains = List.of();

  KnownKey(VerificationKey key, @Nullable Bytes name, @Nullable Anchor anchor, long since) {
    this.key = key;
    this.fingerprint = Bytes.wrap(key.fingerprint());
    this.name = name;
    this.anchor = anchor;
    this.since = since;
  }

  /** Keeps the refusal that came furthest, so that the order of arrival does not matter. */
  void refuse(Reason reason, Certificate certificate, @Nullable Chain issuer) {
    if (refusal == null || reason.number() > refusal.reason().number()) {
      refusal = new Refusal(reason, certificate, issuer);
    }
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

  public List<Chain> chains() {
    return chains;
  }

  /** Whether the key had arrived when this many certificates were known. */
  public boolean existsAt(long keysKnown) {
    return since <= keysKnown;
  }
}
