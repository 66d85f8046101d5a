package io.sigsift.crypto.simd;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.sigsift.crypto.check.Hasher;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import java.io.IOException;
import java.io.InputStream;
import java.security.InvalidKeyException;
import java.util.Base64;
import java.util.List;

/** The tests that a kernel must pass before it is used. */
final class KnownAnswers {
  static final String FAILURE = "it fails its known-answer test";

  private static final byte[] MESSAGE = "sigsift".getBytes(US_ASCII);

  /** One more than there are streams of any hash, and lanes of any signature. */
  private static final int MESSAGES = 17;

  private static final int SIGNATURES = 9;

  private KnownAnswers() {}

  static boolean areHashedBy(Kernel kernel) {
    return digestOfDigests(kernel, kernel.sha256())
            .equals("Ned7e/NenfKh/Z+syf35MX7N+6rWzzU4nByuIea7FoY=")
        && digestOfDigests(kernel, Kernel.Hashing.SHA512_IN_LANES)
            .equals(
                "/RNDxwYRJtGeSS6d//RzPb2A/gR4ndyStdd5/7iQIQRd"
                    + "gHIZOPNX9jqH1pn/jArcYyC/v5pL0O67dyki8fsQ/w==");
  }

  /**
   * A right message in every lane, and a wrong one. The file has a comment, and then two lines for
   * each algorithm.
   */
  static boolean areGivenBy(Kernel kernel, KernelAlgorithm algorithm) {
    try (InputStream in =
        requireNonNull(KnownAnswers.class.getResourceAsStream("known-answers.txt"))) {
      String[] lines = new String(in.readAllBytes(), US_ASCII).replace("\r", "").split("\n", -1);
      return passes(
          kernel,
          algorithm,
          VerificationKey.parse(Base64.getDecoder().decode(lines[2 * algorithm.ordinal() + 1])),
          Base64.getDecoder().decode(lines[2 * algorithm.ordinal() + 2]));
    } catch (IOException | InvalidKeyException e) {
      return false;
    }
  }

  /** Message i is the usual one, 3i times over. */
  private static String digestOfDigests(Kernel kernel, Kernel.Hashing how) {
    int[] lengths = new int[MESSAGES];
    byte[] messages =
        new byte[MESSAGES * LaneDigests.paddedLength(3 * MESSAGES * MESSAGE.length, how.hash)];
    for (int i = 0, at = 0; i < MESSAGES; at += LaneDigests.paddedLength(lengths[i++], how.hash)) {
      for (; lengths[i] < 3 * i * MESSAGE.length; lengths[i] += MESSAGE.length) {
        System.arraycopy(MESSAGE, 0, messages, at + lengths[i], MESSAGE.length);
      }
    }
    int all = MESSAGES * how.hash.length();
    byte[] digests = new byte[LaneDigests.paddedLength(all, how.hash)];
    byte[] digest = new byte[how.hash.length()];
    kernel.hash(how, messages, lengths, MESSAGES, digests);
    kernel.hash(how, digests, new int[] {all}, 1, digest);
    return Base64.getEncoder().encodeToString(digest);
  }

  private static boolean passes(
      Kernel kernel, KernelAlgorithm algorithm, VerificationKey key, byte[] signature) {
    long table = kernel.prepare(algorithm, TableSize.SMALL, List.of(key))[0];
    Hasher hasher = new Hasher();
    KernelBatch batch = new KernelBatch(kernel, algorithm, TableSize.SMALL, hasher);
    for (int i = 0; i < SIGNATURES; i++) {
      SignatureCheck check =
          new SignatureCheck()
              .message(i < SIGNATURES - 1 ? MESSAGE : new byte[1])
              .signature(signature)
              .under(key, requireNonNull(Scheme.usualFor(key.type())), Hash.SHA256);
      check.digestWith(hasher);
      batch.add(check, table);
    }
    boolean passed = table != 0 && batch.run();
    Kernel.release(table);
    for (int i = 0; i < SIGNATURES; i++) {
      passed &= (batch.checks.get(i).outcome == Outcome.MATCH) == (i < SIGNATURES - 1);
    }
    return passed;
  }
}
