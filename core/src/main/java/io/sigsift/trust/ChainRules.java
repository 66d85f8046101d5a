package io.sigsift.trust;

import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.ledger.Limits;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a format and its policy decide about the links of a chain. */
public interface ChainRules {
  /** The limit to report for {@link Right#UNDECIDED}. */
  String UNDECIDED_LIMIT =
      "a name is too long or costly for the policy to decide, so it was refused";

  /**
   * One signature that a certificate brings.
   *
   * @param signer whom it names
   * @param notBefore the first millisecond in which it counts
   * @param notAfter the last
   * @param claim equal for all copies of what it signs
   */
  record Signed(Reference signer, long notBefore, long notAfter, Bytes claim) {}

  /**
   * A {@link Role} that a certificate gives its key.
   *
   * @param id equal for those certificates of the key that give the same role
   * @param name see {@link Role#certificateName}
   * @param handles what the role is found by
   */
  record Capacity(Bytes id, @Nullable Bytes name, List<Bytes> handles) {}

  /** The arguments of {@link #matches}. */
  record Question(Certificate certificate, int signature, VerificationKey key) {}

  /** What the policy says of a signer. */
  enum Right {
    ALLOWED,
    /** Allowed whenever the next signature is: that one is on an invitation to this signer. */
    INVITED,
    REFUSED,
    /** Refused, because a site rule distrusts a key. */
    DISTRUSTED,
    /** Refused, because a limit kept the policy from deciding. */
    UNDECIDED
  }

  /** The certificate's own signature, if it has one, and then those of its invitations. */
  List<Signed> signaturesOf(Certificate certificate);

  /** Whether one of {@link #signaturesOf} matches under this key. */
  boolean matches(Certificate certificate, int signature, VerificationKey key);

  /** The same for several, which the engine may get together. */
  default List<Boolean> matchAll(List<Question> questions) {
    return questions.stream()
        .map(asked -> matches(asked.certificate(), asked.signature(), asked.key()))
        .toList();
  }

  Right rightOf(Certificate certificate, int signature, Role signer);

  /**
   * Whether a site rule distrusts the name under which it publishes a key that has none of its own.
   */
  default boolean hasDistrustedName(Certificate certificate) {
    return false;
  }

  /** The certificate less what anyone could have added after its signature. */
  default Certificate withoutAdditions(Certificate certificate) {
    return certificate;
  }

  /** By default, all certificates of a key are alike. */
  default List<Capacity> capacitiesOf(Certificate certificate) {
    return List.of(new Capacity(Bytes.EMPTY, certificate.keyName(), certificate.handles()));
  }

  /** The handles that a {@link Reference} may give for a role which is filed under this one. */
  default List<Bytes> waysTo(Bytes handle) {
    return List.of(handle);
  }

  /** Whether every {@link Reference} is bound to names, so that anchors need no aliases. */
  default boolean isNameBound() {
    return false;
  }

  /** The most certificates between a key and its anchor. */
  default int longestChain() {
    return Limits.CHAIN_LENGTH;
  }
}
