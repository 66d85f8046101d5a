package io.sigsift.ccnx;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sigsift.Reason;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import org.jspecify.annotations.Nullable;

/** A ContentObject with its Signature element understood. One thread owns it, and reuses it. */
public final class SignedObject {
  private static final String[][][] LABELS =
      new String[Scheme.values().length][Hash.values().length][];

  static {
    for (Scheme scheme : Scheme.values()) {
      for (Hash hash : Hash.values()) {
        String label = scheme.label(hash);
        LABELS[scheme.ordinal()][hash.ordinal()] =
            new String[] {label, label + "+merkle-sha256", label + "+merkle-sha1"};
      }
    }
  }

  public final CcnxMessage message = new CcnxMessage();
  public final Witness witness = new Witness();
  final SignatureCheck check = new SignatureCheck();

  /** Copies from the path at the last {@link #rootCheck}, since the next leaf takes that over. */
  final byte[] leafHash = new byte[MerklePath.STRIDE];

  private final byte[] root = new byte[MerklePath.STRIDE];

  private Hash hash = Hash.SHA256;
  private boolean claimsHmac;

  /** After the message is decoded: returns why its signature cannot be checked, if it cannot. */
  public @Nullable Reason readSignature() {
    String algorithm =
        message.digestAlgorithm.isPresent()
            ? new String(
                message.bytes,
                message.digestAlgorithm.from,
                message.digestAlgorithm.length(),
                ISO_8859_1)
            : null;
    Hash named = algorithm == null ? Hash.SHA256 : DigestAlgorithms.parse(algorithm);
    if (named == null) {
      return Reason.UNKNOWN_DIGEST;
    }
    hash = named;
    claimsHmac = DigestAlgorithms.HMAC.equals(algorithm);
    check
        .message(message.bytes, message.signed.from, message.signed.length())
        .signature(message.bytes, message.signatureBits.from, message.signatureBits.length());
    return isLeaf()
        ? witness.decode(message.bytes, message.witness.from, message.witness.to)
        : null;
  }

  public boolean isLeaf() {
    return message.witness.isPresent();
  }

  boolean usesSha1() {
    return hash == Hash.SHA1 || (isLeaf() && witness.hash == Hash.SHA1);
  }

  /** Points {@link #check} at a key. Returns the outcome if no cryptography is needed for it. */
  @Nullable Outcome aimAt(VerificationKey key) {
    Scheme scheme = Scheme.usualFor(key.type());
    if (scheme == null || !scheme.takesDigest()) {
      return Outcome.UNSUPPORTED;
    }
    check.under(key, scheme, hash);
    return (scheme == Scheme.HMAC ? hash != Hash.SHA256 : claimsHmac) ? Outcome.MISMATCH : null;
  }

  /** Makes the root the message of {@link #check}; the path must have been started. */
  SignatureCheck rootCheck(MerklePath path) {
    System.arraycopy(path.hashes, 0, leafHash, 0, leafHash.length);
    System.arraycopy(path.hashes, path.climbTo(witness.depth), root, 0, root.length);
    return check.message(root, 0, witness.hash.length());
  }

  /**
   * The algorithm as records show it. The key's type picks the scheme, so it is unknown without
   * one.
   */
  @Nullable String label(VerificationKey key) {
    Scheme scheme = Scheme.usualFor(key.type());
    return scheme == null
        ? null
        : LABELS[scheme.ordinal()][hash.ordinal()][
            !isLeaf() ? 0 : witness.hash == Hash.SHA256 ? 1 : 2];
  }
}
