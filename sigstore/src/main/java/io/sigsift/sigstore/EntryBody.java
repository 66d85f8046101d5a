package io.sigsift.sigstore;

import io.sigsift.Reason;
import io.sigsift.crypto.key.Hash;
import io.sigsift.keyless.Bundle;
import io.sigsift.keyless.JsonValue;
import io.sigsift.keyless.X509;
import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/**
 * What a log entry says was logged. A sound entry proves nothing unless that is this envelope.
 *
 * @param signature the envelope's
 * @param certificate the signer's, as PEM or DER
 * @param digest of the payload, or of all that was signed
 * @param expected the same digest, made from the bundle
 */
record EntryBody(byte[] signature, byte[] certificate, byte[] digest, byte[] expected) {
  static void verify(LogEntry entry, Bundle bundle) throws Refusal {
    EntryBody logged;
    try {
      JsonValue body = JsonValue.parse(entry.body(), 0, entry.body().length);
      require(
          body.get("kind").text().equals(entry.kind())
              && body.get("apiVersion").text().equals(entry.version()),
          "its kindVersion is not its body's");
      logged = read(entry.kind() + " " + entry.version(), body.get("spec"), bundle);
    } catch (IOException e) {
      throw new Refusal(Reason.WRONG_LOG_ENTRY, "its body cannot be used: " + e.getMessage());
    }
    List<byte[]> certificates = X509.unwrap(logged.certificate);
    require(Arrays.equals(logged.signature, bundle.signature()), "it holds another signature");
    require(
        !certificates.isEmpty() && Arrays.equals(certificates.get(0), bundle.leaf().der()),
        "it holds another certificate");
    require(Arrays.equals(logged.digest, logged.expected), "it holds another payload's digest");
  }

  private static EntryBody read(String sort, JsonValue spec, Bundle bundle) throws IOException {
    switch (sort) {
      case "intoto 0.0.2" -> {
        JsonValue signed = only(spec.get("content", "envelope", "signatures"));
        return new EntryBody(
            signed.get("sig").bytesEncodedTwice(),
            signed.get("publicKey").bytes(),
            hex(spec.get("content", "payloadHash")),
            bundle.digestOfPayload(Hash.SHA256));
      }
      case "dsse 0.0.1" -> {
        JsonValue signed = only(spec.get("signatures"));
        return new EntryBody(
            signed.get("signature").bytes(),
            signed.get("verifier").bytes(),
            hex(spec.get("payloadHash")),
            bundle.digestOfPayload(Hash.SHA256));
      }
      case "dsse 0.0.2" -> {
        JsonValue hash = spec.get("dsseV002", "payloadHash");
        return ofRekor2(
            only(spec.get("dsseV002", "signatures")), hash, bundle.digestOfPayload(hashOf(hash)));
      }
      case "hashedrekord 0.0.2" -> {
        JsonValue hash = spec.get("hashedRekordV002", "data");
        return ofRekor2(
            spec.get("hashedRekordV002", "signature"),
            hash,
            bundle.digestOfSignedBytes(hashOf(hash)));
      }
      default -> throw new IOException("that kind of entry holds no envelope");
    }
  }

  private static EntryBody ofRekor2(JsonValue signed, JsonValue hash, byte[] expected)
      throws IOException {
    return new EntryBody(
        signed.get("content").bytes(),
        signed.get("verifier", "x509Certificate", "rawBytes").bytes(),
        hash.get("digest").bytes(),
        expected);
  }

  private static Hash hashOf(JsonValue hash) throws IOException {
    return switch (hash.get("algorithm").text()) {
      case "SHA2_256" -> Hash.SHA256;
      case "SHA2_384" -> Hash.SHA384;
      case "SHA2_512" -> Hash.SHA512;
      default -> throw new IOException("its digest is not SHA-2");
    };
  }

  private static JsonValue only(JsonValue signatures) throws IOException {
    if (signatures.list().size() != 1) {
      throw new IOException("it has " + signatures.list().size() + " signatures");
    }
    return signatures.list().get(0);
  }

  private static byte[] hex(JsonValue hash) throws IOException {
    try {
      return HexFormat.of().parseHex(hash.get("value").text());
    } catch (IllegalArgumentException e) {
      throw new IOException("its digest is not hex", e);
    }
  }

  private static void require(boolean holds, String otherwise) throws Refusal {
    Refusal.unless(holds, Reason.WRONG_LOG_ENTRY, otherwise);
  }
}
