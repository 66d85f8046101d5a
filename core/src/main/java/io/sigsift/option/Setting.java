package io.sigsift.option;

import java.nio.file.Path;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The one declaration of an option. The builder, the command line and Spark all work from these.
 *
 * @param name its long name, without dashes
 * @param label the shape of its value in help texts; empty for a flag
 * @param description a sentence or two for help texts
 * @param syntax reads one value, whose paths start at a folder, or throws IllegalArgumentException
 *     with the cause
 * @param arity how many values it takes
 * @param fallback its value unless one is given
 * @param check throws IllegalArgumentException for a value that is out of range
 * @param <T> a value, which must be immutable and serializable
 */
public record Setting<T>(
    String name,
    String label,
    String description,
    BiFunction<String, Path, T> syntax,
    Arity arity,
    @Nullable T fallback,
    Consumer<T> check) {
  /** How values add up. */
  public enum Arity {
    /** A later value replaces an earlier one. */
    ONE,
    MANY,
    /** Many, and one text may hold several with commas between them. */
    LISTED
  }

  public static <T> Setting<T> of(
      String name, String label, Function<String, T> syntax, String description) {
    return ofFiles(name, label, (text, folder) -> syntax.apply(text), description);
  }

  /** One whose values may hold paths. */
  public static <T> Setting<T> ofFiles(
      String name, String label, BiFunction<String, Path, T> syntax, String description) {
    return new Setting<>(name, label, description, syntax, Arity.ONE, null, value -> {});
  }

  public static Setting<Boolean> flag(String name, String description) {
    return of(name, "", Syntax.either("true", "false"), description).orElse(false);
  }

  public Setting<T> orElse(T value) {
    return new Setting<>(name, label, description, syntax, arity, value, check);
  }

  public Setting<T> taking(Arity values) {
    return new Setting<>(name, label, description, syntax, values, fallback, check);
  }

  public Setting<T> requiring(Predicate<T> condition, String otherwise) {
    return new Setting<>(
        name,
        label,
        description,
        syntax,
        arity,
        fallback,
        value -> {
          if (!condition.test(value)) {
            throw new IllegalArgumentException(otherwise);
          }
        });
  }

  /** The text of each value in one text. */
  public List<String> split(String text) {
    return arity == Arity.LISTED ? List.of(text.split(",")) : List.of(text);
  }
}
