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
import java.util.Arrays;
import java.util.Base64;
import java.util.List;

/** The tests that a kernel must pass before it is used. */
final class KnownAnswers {
  static final String FAILURE = "it fails its known-answer test";

  private static final byte[] MESSAGE = "sigsift".getBytes(US_ASCII);

  /** Of the message under SHA-256, and then under SHA-512. */
  private static final String DIGESTS =
      "ZvEe4n15f2ZdeRK/n8RCPj3f3RPTrzdZjXwwD2iOZnqH3w6wrD8lO0DC0YhJOjLf"
          + "0CvRrS7AB+i9eCvpMFlLoA+jmQraimuoZg6Dv9w/q/JWqoaN5n5Sk/vXlv/oefyl";

  private KnownAnswers() {}

  static boolean areHashedBy(Kernel kernel) {
    byte[] expected = Base64.getDecoder().decode(DIGESTS);
    int split = Hash.SHA256.length();
    return Arrays.equals(digest(kernel, kernel.sha256()), Arrays.copyOf(expected, split))
        && Arrays.equals(
            digest(kernel, Kernel.Hashing.SHA512_IN_LANES),
            Arrays.copyOfRange(expected, split, expected.length));
  }

  /** A right and a wrong message. The file has a comment, and then two lines for each algorithm. */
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

  private static byte[] digest(Kernel kernel, Kernel.Hashing how) {
    byte[] padded = Arrays.copyOf(MESSAGE, LaneDigests.paddedLength(MESSAGE.length, how.hash));
    byte[] digest = new byte[how.hash.length()];
    kernel.hash(how, padded, new int[] {MESSAGE.length}, 1, digest);
    return digest;
  }

  private static boolean passes(
      Kernel kernel, KernelAlgorithm algorithm, VerificationKey key, byte[] signature) {
    long table = kernel.prepare(algorithm, TableSize.SMALL, List.of(key))[0];
    Hasher hasher = new Hasher();
    KernelBatch batch = new KernelBatch(kernel, algorithm, TableSize.SMALL, hasher);
    for (byte[] message : List.of(MESSAGE, new byte[1])) {
      SignatureCheck check =
          new SignatureCheck()
              .message(message)
              .signature(signature)
              .under(key, requireNonNull(Scheme.usualFor(key.type())), Hash.SHA256);
      check.digestWith(hasher);
      batch.add(check, table);
    }
    boolean judged = table != 0 && batch.run();
    Kernel.release(table);
    return judged
        && batch.checks.get(0).outcome == Outcome.MATCH
        && batch.checks.get(1).outcome == Outcome.MISMATCH;
  }
}
