package io.sigsift.dsse;

import static java.util.Objects.requireNonNull;

import io.sigsift.DsseVersion;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.keyless.Bundle;
import io.sigsift.keyless.JsonValue;
import io.sigsift.keyless.Keyless;
import io.sigsift.keyless.X509;
import io.sigsift.message.Step;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One bundle on its way to a verdict under the trusted roots. All its signatures go into the batch.
 */
final class KeylessAttempt {
  private final Keyless.Roots roots;
  private final SignerSearch search;
  private final BatchedSignatures signatures;
  private final @Nullable List<Step> steps;
  private @Nullable Bundle bundle;
  private List<EnvelopeKey> leafKey = List.of();
  private Keyless.@Nullable Finding finding;

  /**
   * After {@link #finish}: the match under the certificate's key, and why the bundle is refused.
   */
  SignerSearch.@Nullable Match match;

  @Nullable Reason refusal;

  KeylessAttempt(
      Keyless.Roots roots,
      SignerSearch search,
      BatchedSignatures signatures,
      @Nullable List<Step> steps) {
    this.roots = roots;
    this.search = search;
    this.signatures = signatures;
    this.steps = steps;
  }

  void begin(Envelope envelope, List<DsseVersion> versions) {
    Bundle read = read(envelope);
    if (read != null) {
      bundle = read;
      leafKey =
          List.of(
              EnvelopeKey.carried(
                  read.leaf().key(),
                  versions.contains(DsseVersion.V1) ? List.of(DsseVersion.V1) : List.of()));
      search.guess(leafKey.get(0), read.signature());
      if (steps == null) {
        signatures.assume();
        finding = roots.judge(read, signatures, null);
      }
    }
  }

  void finish() {
    if (bundle == null) {
      return;
    }
    match = search.find(leafKey, bundle.signature(), false);
    note(
        "signature",
        match != null
            ? "matches the certificate's key, " + match.key().label
            : "does not match the certificate's key",
        match != null);
    if (match == null) {
      refusal =
          bundle.leaf().key().type() == KeyType.UNSUPPORTED
              ? Reason.UNSUPPORTED_KEY
              : Reason.BAD_SIGNATURE;
      return;
    }
    if (!signatures.confirm() || finding == null) {
      List<Keyless.Check> checks = new ArrayList<>();
      finding = roots.judge(bundle, signatures, steps == null ? null : checks);
      checks.forEach(check -> note(check.label(), check.text(), check.holds()));
    }
    refusal = finding.refusal();
  }

  /** Whether it was refused, and its certificate is not even of the keyless sort. */
  boolean isOfAnotherSort() {
    return refusal != null && bundle != null && !bundle.leaf().hasOidcIssuer();
  }

  /** Null unless the signature matches. */
  Keyless.@Nullable Signer signer() {
    return match == null || finding == null ? null : finding.signer();
  }

  /** The verdict for a {@link #refusal}. */
  Verdict verdict() {
    return switch (requireNonNull(refusal)) {
      case UNREADABLE_CERTIFICATE, UNREADABLE_EVIDENCE -> Verdict.MALFORMED;
      case UNSUPPORTED_KEY -> Verdict.UNSUPPORTED;
      case BAD_SIGNATURE -> Verdict.INVALID;
      default -> Verdict.UNTRUSTED;
    };
  }

  private @Nullable Bundle read(Envelope envelope) {
    try {
      refusal = Reason.UNREADABLE_EVIDENCE;
      if (envelope.signatures.size() != 1) {
        throw new IOException(
            "a keyless envelope has one signature, and this has " + envelope.signatures.size());
      }
      JsonValue material = envelope.wrapper.material();
      refusal = Reason.UNREADABLE_CERTIFICATE;
      X509 leaf = X509.parse(leafOf(material, envelope.wrapper.sort).bytes());
      refusal = null;
      int length = envelope.payloadTo - envelope.payloadFrom;
      return new Bundle(
          envelope.wrapper.mediaType(),
          material,
          leaf,
          envelope.signatures.get(0).bytes(),
          Pae.header(DsseVersion.V1, envelope.typeBytes, length),
          ByteBuffer.wrap(envelope.buffer, envelope.payloadFrom, length));
    } catch (IOException e) {
      note("bundle", String.valueOf(e.getMessage()), false);
      return null;
    }
  }

  private static JsonValue leafOf(JsonValue material, Wrapper.Sort sort) throws IOException {
    if (sort == Wrapper.Sort.PEP_740) {
      return material.get("certificate");
    }
    List<JsonValue> chain = material.get("x509CertificateChain", "certificates").list();
    if (!material.get("publicKey").isAbsent()
        || (!material.get("x509CertificateChain").isAbsent()
            && !material.get("certificate").isAbsent())) {
      throw new IOException("it names its signer in two ways");
    }
    return (chain.isEmpty() ? material.get("certificate") : chain.get(0)).get("rawBytes");
  }

  private void note(String label, String text, boolean holds) {
    if (steps != null) {
      steps.add(new Noted(label, text, holds));
    }
  }

  /** One keyless check, for an explanation. */
  record Noted(String label, String text, boolean holds) implements Step {}
}
