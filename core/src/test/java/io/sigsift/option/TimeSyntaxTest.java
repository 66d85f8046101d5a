package io.sigsift.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimeSyntaxTest {
  @ParameterizedTest
  @CsvSource({
    "1798113600, 2026-12-24T12:00:00Z",
    "1798113600.000001001, 2026-12-24T12:00:00.000001001Z",
    "@5, 1970-01-01T00:00:05Z",
    "20261224, 2026-12-24T00:00:00Z",
    "2026-12-24 12:00 UTC, 2026-12-24T12:00:00Z",
    "2026-12-24 13:00:00 +0100, 2026-12-24T12:00:00Z"
  })
  void readsATime(String text, Instant time) {
    assertThat(TimeSyntax.time(text)).isEqualTo(time);
  }

  @Test
  void readsATimeFromTheClock() {
    Instant before = Instant.now();
    Instant now = TimeSyntax.time("Now");
    Instant earlier = TimeSyntax.time("2 hours ago");
    assertThat(List.of(now, earlier.plusSeconds(7200)))
        .allSatisfy(time -> assertThat(time).isBetween(before, Instant.now()));
  }

  @ParameterizedTest
  @CsvSource({
    "90, PT90S",
    "90 s, PT90S",
    "1h30m, PT90M",
    "1h 30min, PT90M",
    "2min, PT2M",
    "1.5D, PT36H",
    "10y, P3650D",
    "500ms, PT0.5S"
  })
  void readsADuration(String text, Duration duration) {
    assertThat(TimeSyntax.duration(text)).isEqualTo(duration);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "h", "-1s", "1h30", "1 2", "5 parsecs", "1e3", "6M"})
  void refusesWhatIsNeither(String text) {
    assertThatThrownBy(() -> TimeSyntax.duration(text)).hasMessageContaining("not a duration");
    assertThatThrownBy(() -> TimeSyntax.time(text)).hasMessageContaining("not a time");
  }
}
