package io.sigsift.cache;

import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.flip;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.crypto.Engines;
import io.sigsift.crypto.check.Engine;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.crypto.provider.Signing;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.SigningKey;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckerTest {
  private static final byte[] MESSAGE = bytes("message");

  private final CacheCounts counts = new CacheCounts();

  private Checker checker(boolean cached) {
    return new Checker(
        Engines.open("conscrypt", warning -> {}), cached ? new ResultCache(1024) : null, counts);
  }

  private static VerificationKey publicHalf(SigningKey key) throws GeneralSecurityException {
    return VerificationKey.parse(key.publicKey());
  }

  private static byte[] sign(SigningKey key, Scheme scheme) throws GeneralSecurityException {
    return Signing.sign(
        Signing.privateKey(scheme.keyType(), key.privateKey()),
        publicHalf(key).bits(),
        scheme,
        Hash.SHA256,
        MESSAGE);
  }

  private static SignatureCheck check(
      VerificationKey key, Scheme scheme, Hash hash, byte[] message, byte[] signature) {
    return new SignatureCheck().message(message).signature(signature).under(key, scheme, hash);
  }

  @ParameterizedTest
  @CsvSource({
    "RSA2048,RSA_PKCS1,true",
    "RSA2048,RSA_PKCS1,false",
    "ED25519,ED25519,true",
    "ED25519,ED25519,false"
  })
  void aKeptMatchAnswersOnlyTheVerySameCheck(KeyAlgorithm algorithm, Scheme scheme, boolean cached)
      throws Exception {
    SigningKey signer = SigningKey.fromSeed(algorithm, 1);
    VerificationKey key = publicHalf(signer);
    byte[] signature = sign(signer, scheme);
    Checker checker = checker(cached);
    assertThat(checker.check(check(key, scheme, Hash.SHA256, MESSAGE, signature)))
        .isEqualTo(Outcome.MATCH);
    List<SignatureCheck> checks =
        List.of(
            check(
                publicHalf(SigningKey.fromSeed(algorithm, 2)),
                scheme,
                Hash.SHA256,
                MESSAGE,
                signature),
            check(key, scheme, Hash.SHA256, MESSAGE, signature),
            check(key, scheme, Hash.SHA256, flip(MESSAGE, 0), signature),
            check(key, scheme, Hash.SHA256, MESSAGE, flip(signature, 9)),
            check(key, Scheme.RSA_PSS, Hash.SHA256, MESSAGE, signature),
            check(key, scheme, Hash.SHA256, MESSAGE, flip(signature, 9)));

    long queued = checks.stream().filter(checker::submit).count();
    checker.run();

    assertThat(checks)
        .map(check -> check.outcome == Outcome.MATCH)
        .containsExactly(false, true, false, false, false, false);
    assertThat(queued).isEqualTo(scheme == Scheme.ED25519 ? 5 : 6);
    assertThat(counts.hits.sum()).isEqualTo(cached ? 2 : 0);
    assertThat(checker.counts().verifications.sum())
        .isEqualTo(counts.verifications.sum())
        .isEqualTo(1 + queued - counts.hits.sum());
    assertThat(checker.isCaching()).isEqualTo(cached);
  }

  @Test
  void whatTheEngineCouldNotAnswerIsAskedAgainAndNeverAMatch() throws Exception {
    AtomicLong asked = new AtomicLong();
    Engine unable =
        new Engine() {
          @Override
          public String name() {
            return "unable";
          }

          @Override
          public Session newSession() {
            return (checks, count) -> {
              if (asked.getAndAdd(count) == 0) {
                checks[0].outcome = Outcome.MATCH;
                throw new IllegalStateException("half way");
              }
              Stream.of(checks).limit(count).forEach(check -> check.outcome = Outcome.UNSUPPORTED);
            };
          }
        };
    Checker checker = new Checker(unable, new ResultCache(4), counts);
    byte[] signature = sign(ROOT_KEY, Scheme.ECDSA);
    SignatureCheck first =
        check(publicHalf(ROOT_KEY), Scheme.ECDSA, Hash.SHA256, MESSAGE, signature);
    SignatureCheck second =
        check(publicHalf(ROOT_KEY), Scheme.ECDSA, Hash.SHA256, MESSAGE, signature);

    assertThatThrownBy(() -> checker.check(first)).hasMessage("half way");
    checker.submit(first);
    checker.submit(second);
    checker.run();

    assertThat(List.of(first.outcome, second.outcome)).containsOnly(Outcome.UNSUPPORTED);
    assertThat(checker.counts().verifications.sum()).isEqualTo(2);
  }

  @Test
  void anHmacNeedsNoEngine() throws Exception {
    VerificationKey secret = VerificationKey.hmac(MESSAGE);
    byte[] tag = Signing.hmac(secret, MESSAGE);

    assertThat(
            Stream.of(tag, flip(tag, 0), Arrays.copyOf(tag, 31))
                .map(
                    given ->
                        checker(true)
                            .check(check(secret, Scheme.HMAC, Hash.SHA256, MESSAGE, given))))
        .containsExactly(Outcome.MATCH, Outcome.MISMATCH, Outcome.MISMATCH);
    assertThat(counts.verifications.sum()).isZero();
  }

  @Test
  void theWholeDigestIsTheIdentity() throws Exception {
    ResultCache cache = new ResultCache(4);
    VerificationKey key = publicHalf(ROOT_KEY);
    byte[] signature = sign(ROOT_KEY, Scheme.ECDSA);
    new Checker(Engines.open("conscrypt", warning -> {}), cache, counts)
        .check(check(key, Scheme.ECDSA, Hash.SHA256, MESSAGE, signature));
    byte[] algorithm = {(byte) (Scheme.ECDSA.ordinal() << 4 | Hash.SHA256.ordinal())};
    long[] identity = new long[ResultCache.WORDS];
    ByteBuffer.wrap(
            Hash.SHA256.of(
                concat(key.fingerprint(), algorithm, Hash.SHA256.of(MESSAGE), signature)))
        .asLongBuffer()
        .get(identity);

    assertThat(cache.claim(identity, 0)).isEqualTo(ResultCache.Lookup.MATCH);
  }
}
