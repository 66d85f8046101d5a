package io.sigsift.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.crypto.check.Engine;
import io.sigsift.knowledge.Configuration;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;

/** Runs with an engine that reports its work. */
public final class Observed {
  private Observed() {}

  /**
   * Seven workers that trust one key, and tell the observer the size of each batch for the engine.
   */
  public static Verifier with(SigningKey key, IntConsumer observer) {
    return with(Verifier.builder().threads(7).trust(key.publicKey()), observer);
  }

  static Verifier with(Verifier.Builder options, IntConsumer observer) {
    Configuration plain = Fixtures.configuration(options);
    Engine observed =
        new Engine() {
          @Override
          public String name() {
            return "observed";
          }

          @Override
          public Session newSession() {
            Session session = plain.engine().newSession();
            return (checks, count) -> {
              observer.accept(count);
              session.verify(checks, count);
            };
          }
        };
    return Fixtures.verifier(plain.with(observed, plain.given()));
  }

  /** How many checks reach the engine for packets that must all be valid. */
  public static int verifications(SigningKey key, List<byte[]> packets) throws IOException {
    AtomicInteger checks = new AtomicInteger();
    assertThat(
            with(key, checks::addAndGet)
                .verify(Fixtures.file(packets.toArray(byte[][]::new)), result -> {})
                .count(Verdict.VALID))
        .isEqualTo(packets.size());
    return checks.get();
  }
}
