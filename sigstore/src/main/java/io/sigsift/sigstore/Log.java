package io.sigsift.sigstore;

import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.keyless.JsonValue;
import io.sigsift.keyless.Signatures;
import java.io.IOException;
import java.security.InvalidKeyException;
import org.jspecify.annotations.Nullable;

/**
 * A transparency log of either sort.
 *
 * @param url where it is, which also names it in checkpoints
 * @param id as the root gives it: that of an Ed25519 log is no hash of its key alone
 * @param key its key
 * @param algorithm how it signs; null if that is not implemented
 * @param period when the root trusts it
 */
record Log(
    String url,
    byte[] id,
    VerificationKey key,
    Signatures.@Nullable Algorithm algorithm,
    Period period) {
  static Log read(JsonValue log) throws IOException {
    JsonValue publicKey = log.get("publicKey");
    String details = publicKey.get("keyDetails").textOr("");
    try {
      byte[] encoded = publicKey.get("rawBytes").bytes();
      VerificationKey key =
          details.startsWith("PKCS1_")
              ? VerificationKey.parsePkcs1(encoded)
              : VerificationKey.parse(encoded);
      key.vouchedFor = true;
      Scheme scheme = details.contains("RSA_PSS") ? Scheme.RSA_PSS : Scheme.usualFor(key.type());
      Hash hash =
          details.endsWith("SHA_384")
              ? Hash.SHA384
              : details.endsWith("SHA_512") ? Hash.SHA512 : Hash.SHA256;
      return new Log(
          log.get("baseUrl").textOr(""),
          log.get("logId", "keyId").bytes(),
          key,
          scheme == null ? null : new Signatures.Algorithm(scheme, hash),
          Period.read(publicKey.get("validFor")));
    } catch (InvalidKeyException e) {
      throw new IOException("the key of a log cannot be read: " + e.getMessage(), e);
    }
  }

  boolean signed(byte[] message, byte[] signature, Signatures signatures) {
    return algorithm != null && signatures.matches(key, algorithm, message, signature);
  }
}
