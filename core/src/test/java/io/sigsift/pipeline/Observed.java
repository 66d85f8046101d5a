package io.sigsift.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Verdict;
import io.sigsift.capture.Input;
import io.sigsift.crypto.Engine;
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
  static Configuration with(SigningKey key, IntConsumer observer) throws IOException {
    Settings settings = new Settings();
    settings.threads = 7;
    settings.trust.add(new Settings.KeyPath(null, Fixtures.file(key.publicKey())));
    Configuration plain = Configuration.load(settings);
    return plain.withEngine(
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
        });
  }

  /** How many checks reach the engine for packets that must all be valid. */
  public static int verifications(SigningKey key, List<byte[]> packets) throws IOException {
    AtomicInteger checks = new AtomicInteger();
    try (InputRun run =
        new InputRun(
            with(key, checks::addAndGet),
            Input.expand(List.of(Fixtures.file(packets.toArray(byte[][]::new)))))) {
      run.verify(packet -> {});
      assertThat(run.tally().count(Verdict.VALID)).isEqualTo(packets.size());
    }
    return checks.get();
  }
}
