package io.sigsift.ccnx1;

import io.sigsift.Reason;
import io.sigsift.cache.Checker;
import io.sigsift.ccnx1.packet.Ccnx1Packet;
import io.sigsift.ccnx1.packet.Ccnx1Types;
import io.sigsift.ccnx1.packet.Element;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The signature of one packet: which key it names, and the ways in which it may match. One thread
 * owns it, and reuses it.
 *
 * <p>An algorithm may have two forms, and nothing in a packet says which it has. RSA comes with or
 * without its DigestInfo, and ECDSA over SHA-256 or SHA-384. Both are tried, so their order changes
 * no verdict.
 */
final class Validation {
  /** One way to check. */
  record Form(Scheme scheme, Hash hash) {}

  private static final List<Form> HMAC = List.of(new Form(Scheme.HMAC, Hash.SHA256));
  private static final List<Form> RSA =
      List.of(
          new Form(Scheme.RSA_PKCS1, Hash.SHA256), new Form(Scheme.RSA_BARE_DIGEST, Hash.SHA256));
  private static final List<Form> ECDSA =
      List.of(new Form(Scheme.ECDSA, Hash.SHA256), new Form(Scheme.ECDSA, Hash.SHA384));

  final Ccnx1Packet packet = new Ccnx1Packet();
  final SignatureCheck check = new SignatureCheck();

  private @Nullable VerificationKey resolved;

  /** Returns why no key can be tried on a signed packet, or null. */
  @Nullable Reason readKey(CarriedKey.Recent carried, TrustedKeys trusted) {
    int algorithm = packet.algorithm.type;
    Element keyId = packet.keyId;
    resolved = null;
    check
        .message(packet.bytes, packet.bodyFrom, packet.signedTo - packet.bodyFrom)
        .signature(packet.bytes, packet.signature.from, packet.signature.length());
    if (algorithm != Ccnx1Types.HMAC_SHA256
        && algorithm != Ccnx1Types.RSA_SHA256
        && algorithm != Ccnx1Types.ECDSA_SECP384R1) {
      return Reason.UNKNOWN_SIGNATURE_TYPE;
    }
    if (!keyId.isPresent()) {
      return Reason.MISSING_KEY_LOCATOR;
    }
    if (keyId.type != Ccnx1Types.SHA256 && keyId.type != Ccnx1Types.SHA512) {
      return Reason.UNKNOWN_DIGEST;
    }
    Reason wrong =
        packet.certificate.isPresent()
            ? resolve(carried.read(packet.bytes, packet.certificate, true))
            : null;
    if (wrong == null && packet.publicKey.isPresent()) {
      wrong = resolve(carried.read(packet.bytes, packet.publicKey, false));
    }
    if (resolved == null && keyId.type == Ccnx1Types.SHA512) {
      resolved = trusted.withSha512(keyId.copy());
    }
    return wrong;
  }

  /**
   * The fingerprint of the key that it names, where the KeyId is something else; otherwise null.
   */
  byte @Nullable [] fingerprint() {
    byte[] digest = resolved == null ? null : resolved.fingerprint();
    return digest == null
            || Arrays.equals(
                digest, 0, digest.length, packet.bytes, packet.keyId.from, packet.keyId.to)
        ? null
        : digest;
  }

  /** None if the key does not suit the algorithm. A public key never serves as a secret. */
  List<Form> formsUnder(VerificationKey key) {
    if (packet.algorithm.type == Ccnx1Types.ECDSA_SECP384R1) {
      return key.curve() == Curve.P384 ? ECDSA : List.of();
    }
    if (key.type() == KeyType.HMAC && packet.algorithm.type == Ccnx1Types.HMAC_SHA256) {
      return HMAC;
    }
    return key.type() == KeyType.RSA ? RSA : List.of();
  }

  SignatureCheck aim(VerificationKey key, Form form) {
    return check.under(key, form.scheme(), form.hash());
  }

  /** Tries each form now. Cefore's is the likelier under its number for RSA. */
  Outcome verify(VerificationKey key, Checker checker) {
    List<Form> forms = formsUnder(key);
    int first = packet.algorithm.type == Ccnx1Types.RSA_SHA256 ? 1 : 0;
    for (int i = 0; i < forms.size(); i++) {
      if (checker.check(aim(key, forms.get((first + i) % forms.size()))) != Outcome.MISMATCH) {
        return check.outcome;
      }
    }
    return key.type() == KeyType.UNSUPPORTED ? Outcome.UNSUPPORTED : Outcome.MISMATCH;
  }

  private @Nullable Reason resolve(CarriedKey carried) {
    VerificationKey key = carried.key();
    if (resolved != null ? !resolved.equals(key) : !carried.isNamedBy(packet.bytes, packet.keyId)) {
      return Reason.WRONG_EMBEDDED_KEY;
    }
    resolved = key;
    return key == null ? Reason.BAD_ENCODING : null;
  }
}
