package io.sigsift;

import io.sigsift.knowledge.Configuration;
import io.sigsift.knowledge.Formats;
import io.sigsift.option.Setting;
import io.sigsift.option.Syntax;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * One of the options that {@link Verifier.Builder#option} takes as text. A front end offers them
 * all without knowing any.
 */
public final class Option {
  private final Setting<?> setting;

  private Option(Setting<?> setting) {
    this.setting = setting;
  }

  /** Returns every option, in the order of the command's help. */
  public static List<Option> all() {
    return Configuration.settings(Formats.STANDARD).stream().map(Option::new).toList();
  }

  /**
   * Reads a time as options do: ISO 8601, in UTC unless it has an offset.
   *
   * @throws IllegalArgumentException saying what was expected
   */
  public static Instant parseTime(String text) {
    return Syntax.time(text);
  }

  /**
   * Reads a duration as options do, such as {@code 500ms}, {@code 60s}, {@code 2h} or {@code 365d}.
   *
   * @throws IllegalArgumentException saying what was expected
   */
  public static Duration parseDuration(String text) {
    return Syntax.duration(text);
  }

  /** Returns its long name without dashes, such as {@code require-signed}. */
  public String name() {
    return setting.name();
  }

  /**
   * Returns the shape of its value, such as {@code PREFIX}; empty for a flag, which takes true or
   * false.
   */
  public Optional<String> valueLabel() {
    return Optional.of(setting.label()).filter(label -> !label.isEmpty());
  }

  /** Returns a sentence or two for a help text. */
  public String description() {
    return setting.description();
  }

  /** Returns whether further values add to the first. Otherwise they replace it. */
  public boolean isRepeatable() {
    return setting.arity() != Setting.Arity.ONE;
  }

  /**
   * Checks the form of a value. Its range and its files are checked by {@link
   * Verifier.Builder#build}.
   *
   * @throws IllegalArgumentException saying what was expected
   */
  public void check(String value) {
    setting.read(value);
  }

  @Override
  public String toString() {
    return name();
  }
}
