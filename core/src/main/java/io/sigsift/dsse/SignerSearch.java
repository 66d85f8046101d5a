package io.sigsift.dsse;

import static java.util.Objects.requireNonNull;

import io.sigsift.DsseVersion;
import io.sigsift.Reason;
import io.sigsift.cache.Checker;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.json.Base64Text;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds which key made each signature of one envelope. An envelope names neither key nor algorithm.
 */
final class SignerSearch {
  /** A key under which a signature matched, and how. */
  record Match(EnvelopeKey key, EnvelopeKey.Way way) {}

  private final SignedBytes signed;
  private final Checker checker;
  private @Nullable Match guess;
  private byte @Nullable [] guessedSignature;
  private @Nullable SignatureCheck guessCheck;
  private boolean guessMatched;
  private boolean sawSupportedKey;

  SignerSearch(Envelope envelope, Checker checker) {
    this.signed = new SignedBytes(envelope);
    this.checker = checker;
  }

  /** Queues the likeliest check with the batch; {@link #find} may be called once that has run. */
  void guess(EnvelopeKey key, byte[] signature) {
    for (EnvelopeKey.Way way : key.ways) {
      byte[] encoded = key.forEngine(way, signature);
      if (encoded != null) {
        guess = new Match(key, way);
        guessedSignature = signature;
        guessCheck =
            signed
                .under(way.version(), way.hash())
                .under(key.key, way.scheme(), way.hash())
                .signature(encoded);
        checker.submit(guessCheck);
        return;
      }
    }
  }

  /** Whether the engine could use any key that was tried. */
  boolean sawSupportedKey() {
    return sawSupportedKey;
  }

  /** With {@code bare}, the signature is tried over the payload alone. */
  @Nullable Match find(List<EnvelopeKey> keys, byte[] signature, boolean bare) {
    if (guessCheck != null) {
      guessMatched = guessCheck.outcome == Outcome.MATCH;
      guessCheck = null;
    }
    if (guessMatched
        && signature == guessedSignature
        && !bare
        && keys.contains(requireNonNull(guess).key())) {
      return guess;
    }
    SshSignature ssh = bare ? null : SshSignature.parse(signature);
    if (ssh != null) {
      sawSupportedKey |= keys.stream().anyMatch(key -> !key.ways.isEmpty());
      return ssh.namespace().equals(SshSignature.GIT) ? findSsh(keys, ssh) : null;
    }
    for (EnvelopeKey key : keys) {
      boolean supported = !key.ways.isEmpty();
      for (int i = 0; supported && i < key.ways.size(); i++) {
        EnvelopeKey.Way way = key.ways.get(i);
        byte[] encoded =
            bare && way.version() != key.ways.get(0).version()
                ? null
                : key.forEngine(way, signature);
        Outcome outcome =
            encoded == null
                ? Outcome.MISMATCH
                : checker.check(
                    signed
                        .under(bare ? null : way.version(), way.hash())
                        .under(key.key, way.scheme(), way.hash())
                        .signature(encoded));
        if (outcome == Outcome.MATCH) {
          key.prefer(way);
          return new Match(key, way);
        }
        supported = outcome != Outcome.UNSUPPORTED;
      }
      sawSupportedKey |= supported;
    }
    return null;
  }

  /** The common mistake that explains a signature which matches no key, if one does. */
  @Nullable Reason findMistake(List<EnvelopeKey> keys, Envelope.Entry entry) {
    SshSignature ssh = SshSignature.parse(entry.bytes());
    if (ssh != null) {
      return findSsh(keys, ssh) != null ? Reason.WRONG_NAMESPACE : null;
    }
    String text = entry.text();
    if (text.length() % 2 == 0
        && text.chars().allMatch(HexFormat::isHexDigit)
        && find(keys, HexFormat.of().parseHex(text), false) != null) {
      return Reason.SIGNATURE_IN_HEX;
    }
    byte[] decodedAgain = Base64Text.decode(entry.bytes());
    if (decodedAgain != null && find(keys, decodedAgain, false) != null) {
      return Reason.SIGNATURE_ENCODED_TWICE;
    }
    return find(keys, entry.bytes(), true) != null ? Reason.SIGNED_PAYLOAD_ONLY : null;
  }

  /** It names its key and algorithm, so only that key is tried, and only if it is among these. */
  private @Nullable Match findSsh(List<EnvelopeKey> keys, SshSignature ssh) {
    for (EnvelopeKey key : keys) {
      for (DsseVersion version :
          key.key.equals(ssh.key()) ? key.versionsUnder(ssh.scheme()) : List.<DsseVersion>of()) {
        SignatureCheck check =
            new SignatureCheck()
                .message(
                    ssh.signedBytes(signed.digest(version, ssh.messageHash(), checker.hasher())));
        if (checker.check(check.under(key.key, ssh.scheme(), ssh.hash()).signature(ssh.value()))
            == Outcome.MATCH) {
          return new Match(key, new EnvelopeKey.Way(version, ssh.scheme(), ssh.hash(), false));
        }
      }
    }
    return null;
  }
}
