package io.sigsift;

import io.sigsift.knowledge.Configuration;
import io.sigsift.knowledge.Formats;
import io.sigsift.option.Setting;
import io.sigsift.option.Settings;
import io.sigsift.option.Spelling;
import io.sigsift.option.TimeSyntax;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One of the options that {@link Verifier.Builder#option} takes as text. A front end offers them
 * all without knowing any.
 */
public final class Option {
  private final Setting<?> setting;

  private final String topic;

  private Option(Setting<?> setting, String topic) {
    this.topic = topic;
    this.setting = setting;
  }

  /** Returns every option, in the order of the command's help. */
  public static List<Option> all() {
    List<Option> all = new ArrayList<>();
    for (Map.Entry<String, List<Setting<?>>> topic :
        Configuration.topics(Formats.STANDARD).entrySet()) {
      for (Setting<?> setting : topic.getValue()) {
        all.add(new Option(setting, topic.getKey()));
      }
    }
    return List.copyOf(all);
  }

  /** Returns the choice that a mistyped word probably means, as the errors of options name it. */
  public static Optional<String> closest(String word, Collection<String> choices) {
    return Optional.ofNullable(Spelling.closest(word, choices));
  }

  /**
   * Reads a time as options do: ISO 8601, in UTC unless it has an offset; seconds since 1970; or
   * {@code now}, {@code today}, {@code yesterday} or the like of {@code 2h ago}.
   *
   * @throws IllegalArgumentException saying what was expected
   */
  public static Instant parseTime(String text) {
    return TimeSyntax.time(text);
  }

  /**
   * Reads a duration as options do, such as {@code 500ms}, {@code 90 s}, {@code 1h30m} or {@code
   * 10y}.
   *
   * @throws IllegalArgumentException saying what was expected
   */
  public static Duration parseDuration(String text) {
    return TimeSyntax.duration(text);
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

  /** Returns the heading that it stands under in a help text. */
  public String topic() {
    return topic;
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
    new Settings().read(setting, value);
  }

  @Override
  public String toString() {
    return name();
  }

  static Setting<?> named(String name, List<Setting<?>> known) {
    for (Setting<?> setting : known) {
      if (setting.name().equals(name)) {
        return setting;
      }
    }
    throw new IllegalArgumentException(
        "there is no such option as '"
            + name
            + "'"
            + Spelling.hint(name, known.stream().map(Setting::name).toList()));
  }
}
