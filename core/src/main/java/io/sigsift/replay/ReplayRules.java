package io.sigsift.replay;

import io.sigsift.ReplayScope;
import io.sigsift.option.Setting;
import io.sigsift.option.Settings;
import io.sigsift.option.Syntax;
import io.sigsift.option.TimeSyntax;
import java.time.Duration;
import java.util.List;

/**
 * The options of the replay rules.
 *
 * @param scope which Interests share state
 * @param graceMillis how far a key's first timestamp may be from the clock
 * @param nonceWindow the nonces remembered for each key and receiver
 * @param firstSequenceNumber the lowest that a key may start with, unsigned
 */
public record ReplayRules(
    ReplayScope scope, long graceMillis, int nonceWindow, long firstSequenceNumber) {
  public static final Setting<ReplayScope> SCOPE =
      Setting.of(
              "replay",
              "receiver|global|off",
              Syntax.oneOf(ReplayScope.values()),
              "The scope of replay state. Default: receiver.")
          .orElse(ReplayScope.RECEIVER);

  public static final Setting<Duration> GRACE =
      Setting.of(
              "grace",
              "DURATION",
              TimeSyntax::duration,
              "How far a key's first timestamp may be from the clock. Default: 60s.")
          .orElse(Duration.ofSeconds(60))
          .requiring(
              grace -> !grace.isNegative() && grace.compareTo(Duration.ofDays(365_000)) <= 0,
              "the grace period must be from 0 to 1000 years");

  public static final Setting<Integer> NONCE_WINDOW =
      Setting.of(
              "nonce-window",
              "N",
              Syntax::number,
              "Nonces remembered for each key and receiver. Default: 100000.")
          .orElse(100_000)
          .requiring(nonces -> nonces >= 1, "the nonce window must be at least 1");

  public static final Setting<Long> FIRST_SEQUENCE =
      Setting.of(
              "first-sequence",
              "N",
              Syntax::unsigned,
              "The lowest sequence number that a key may start with. Default: 0.")
          .orElse(0L);

  public static final List<Setting<?>> SETTINGS =
      List.of(SCOPE, GRACE, NONCE_WINDOW, FIRST_SEQUENCE);

  public static ReplayRules of(Settings settings) {
    return new ReplayRules(
        settings.get(SCOPE),
        settings.get(GRACE).toMillis(),
        settings.get(NONCE_WINDOW),
        settings.get(FIRST_SEQUENCE));
  }
}
