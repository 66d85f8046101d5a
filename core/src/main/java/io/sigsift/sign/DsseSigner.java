package io.sigsift.sign;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.sigsift.DsseVersion;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.dsse.Pae;
import io.sigsift.ledger.Limits;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;

/** Signs DSSE envelopes, with one key or several. Immutable. */
public final class DsseSigner {
  private final List<SigningKey> keys;
  private final DsseVersion version;
  private final boolean pss;

  private DsseSigner(List<SigningKey> keys, DsseVersion version, boolean pss) {
    this.keys = keys;
    this.version = version;
    this.pss = pss;
  }

  /**
   * Returns a version 1 signer. ECDSA uses the digest that goes with its curve, and RSA uses PKCS#1
   * v1.5 with SHA-256. Each {@code keyid} is the SHA-256 of the public key, in hex.
   *
   * @throws IllegalArgumentException unless every key is an ECDSA, Ed25519 or RSA key
   */
  public static DsseSigner of(SigningKey... keys) {
    for (SigningKey key : keys) {
      if (!EnumSet.of(KeyType.EC, KeyType.ED25519, KeyType.RSA)
          .contains(key.verificationKey().type())) {
        throw new IllegalArgumentException("envelopes are not signed with " + key + " keys");
      }
    }
    return new DsseSigner(List.of(keys), DsseVersion.V1, false);
  }

  /** Returns a copy that signs this version's encoding. */
  public DsseSigner withVersion(DsseVersion version) {
    return new DsseSigner(keys, version, pss);
  }

  /** Returns a copy whose RSA keys use PSS, as in-toto's do. */
  public DsseSigner withPss() {
    return new DsseSigner(keys, version, true);
  }

  /** Returns the envelope as one line of JSON in UTF-8, without a line end. */
  public byte[] envelope(String payloadType, byte[] payload) {
    byte[] signed = Pae.encode(version, payloadType.getBytes(UTF_8), payload);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (JsonGenerator json = new JsonFactory().createGenerator(out)) {
      json.writeStartObject();
      json.writeBinaryField("payload", payload);
      json.writeStringField("payloadType", payloadType);
      json.writeArrayFieldStart("signatures");
      for (SigningKey key : keys) {
        json.writeStartObject();
        json.writeStringField(
            "keyid", HexFormat.of().formatHex(key.verificationKey().fingerprint()));
        json.writeBinaryField("sig", sign(key, signed));
        json.writeEndObject();
      }
      json.writeEndArray();
      json.writeEndObject();
    } catch (IOException e) {
      throw new IllegalArgumentException("the payload type is not valid text", e);
    }
    return out.toByteArray();
  }

  private byte[] sign(SigningKey key, byte[] signed) {
    VerificationKey half = key.verificationKey();
    Scheme scheme =
        pss && half.type() == KeyType.RSA
            ? Scheme.RSA_PSS
            : requireNonNull(Scheme.usualFor(half.type()));
    return key.sign(
        scheme,
        half.curve() == Curve.P384
            ? Hash.SHA384
            : half.curve() == Curve.P521 ? Hash.SHA512 : Hash.SHA256,
        signed);
  }

  /**
   * Returns the size of the largest payload whose envelope a verifier with this JVM's heap reads.
   */
  public static long largestPayload() {
    return Limits.ENVELOPE_BYTES / 4 * 3L;
  }
}
