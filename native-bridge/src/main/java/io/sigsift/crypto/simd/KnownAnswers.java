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
import java.util.stream.Stream;

/** The test that a kernel must pass on loading: a right and a wrong message for each algorithm. */
final class KnownAnswers {
  private static final byte[] MESSAGE = "sigsift".getBytes(US_ASCII);

  private KnownAnswers() {}

  static boolean areGivenBy(Kernel kernel) {
    try (InputStream in =
        requireNonNull(KnownAnswers.class.getResourceAsStream("known-answers.txt"))) {
      List<String> lines =
          new String(in.readAllBytes(), US_ASCII)
              .lines()
              .filter(line -> !line.startsWith("#"))
              .toList();
      boolean passed = lines.size() == 2 * KernelAlgorithm.values().length;
      for (int i = 0; passed && i < lines.size(); i += 2) {
        passed =
            passes(
                kernel,
                VerificationKey.parse(Base64.getDecoder().decode(lines.get(i))),
                Base64.getDecoder().decode(lines.get(i + 1)));
      }
      return passed;
    } catch (IOException | InvalidKeyException e) {
      return false;
    }
  }

  private static boolean passes(Kernel kernel, VerificationKey key, byte[] signature) {
    List<SignatureCheck> checks =
        Stream.of(MESSAGE, new byte[1])
            .map(
                message ->
                    new SignatureCheck()
                        .message(message)
                        .signature(signature)
                        .under(key, requireNonNull(Scheme.usualFor(key.type())), Hash.SHA256))
            .toList();
    KernelAlgorithm algorithm = requireNonNull(KernelAlgorithm.of(checks.get(0)));
    long table = kernel.prepare(algorithm, key);
    if (table == 0) {
      return false;
    }
    KernelBatch batch = new KernelBatch(kernel, algorithm);
    for (SignatureCheck check : checks) {
      check.digestWith(new Hasher());
      batch.add(check, table);
    }
    batch.run();
    Kernel.release(table);
    return checks.get(0).outcome == Outcome.MATCH && checks.get(1).outcome != Outcome.MATCH;
  }
}
