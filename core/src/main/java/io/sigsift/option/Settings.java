package io.sigsift.option;

import static java.util.Objects.requireNonNull;

import io.sigsift.capture.Failures;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The values of a verifier's options, as given and before any file is read. */
public final class Settings implements Serializable {
  /** Where the paths of the command line start. */
  public static final Path HERE = Path.of("");

  /** What is done with each value of an option. */
  public interface Use<T> {
    void accept(T value) throws IOException;
  }

  /** A value, the text that it was read from, and the file and line that hold it. */
  private record Given(Object value, @Nullable String text, @Nullable String place)
      implements Serializable {}

  private final Map<String, List<Given>> values = new HashMap<>();

  public <T> void put(Setting<T> setting, T value) {
    add(setting, new Given(requireNonNull(value, setting.name()), null, null));
  }

  public void read(Setting<?> setting, String text) {
    read(setting, text, HERE, null);
  }

  /** The same for text in a file. Errors about the value will name its place. */
  public void read(Setting<?> setting, String text, Path folder, @Nullable String place) {
    for (String one : setting.split(text)) {
      try {
        add(setting, new Given(setting.syntax().apply(one, folder), one, place));
      } catch (IllegalArgumentException e) {
        throw place == null ? e : placed(place, e);
      }
    }
  }

  /** Adds to the lists, and replaces the single values. */
  public void addAll(Settings later, List<Setting<?>> known) {
    for (Setting<?> setting : known) {
      later.given(setting).forEach(value -> add(setting, value));
    }
  }

  public void clear(Setting<?> setting) {
    values.remove(setting.name());
  }

  public <T> List<T> all(Setting<T> setting) {
    List<T> all = new ArrayList<>();
    for (Given given : given(setting)) {
      all.add(valueOf(setting, given));
    }
    return all;
  }

  /** An error names the place of the value that it is about. */
  public <T> void forEach(Setting<T> setting, Use<T> use) throws IOException {
    for (Given given : given(setting)) {
      String place = given.place();
      try {
        use.accept(valueOf(setting, given));
      } catch (IOException e) {
        throw place == null ? e : Failures.in(place, e);
      } catch (IllegalArgumentException e) {
        throw place == null ? e : placed(place, e);
      }
    }
  }

  /** The value that was given, or else the fallback, if there is one. */
  public <T> @Nullable T find(Setting<T> setting) {
    List<Given> given = given(setting);
    return given.isEmpty() ? setting.fallback() : valueOf(setting, given.get(0));
  }

  /** For a setting that has a fallback. */
  public <T> T get(Setting<T> setting) {
    return requireNonNull(find(setting));
  }

  public <T> void check(Setting<T> setting) throws IOException {
    forEach(setting, setting.check()::accept);
  }

  /** The values that were given, as text that means the same in any folder. */
  public List<String> texts(Setting<?> setting) {
    return given(setting).stream()
        .map(
            given ->
                given.text() == null || given.value() instanceof Filed
                    ? given.value().toString()
                    : given.text())
        .toList();
  }

  /** Every file and folder that the values name. */
  public List<Path> paths() {
    List<Path> paths = new ArrayList<>();
    for (List<Given> ofOne : values.values()) {
      for (Given given : ofOne) {
        Material file = given.value() instanceof Filed filed ? filed.file() : null;
        if (file != null && file.path() != null) {
          paths.add(file.path());
        }
      }
    }
    return paths;
  }

  private List<Given> given(Setting<?> setting) {
    return values.getOrDefault(setting.name(), List.of());
  }

  private void add(Setting<?> setting, Given value) {
    if (setting.arity() == Setting.Arity.ONE) {
      clear(setting);
    }
    values.computeIfAbsent(setting.name(), first -> new ArrayList<>()).add(value);
  }

  @SuppressWarnings({"unchecked", "UnusedVariable"}) // No two settings share a name.
  private static <T> T valueOf(Setting<T> setting, Given given) {
    return (T) given.value();
  }

  private static IllegalArgumentException placed(String place, IllegalArgumentException cause) {
    return new IllegalArgumentException(place + ": " + cause.getMessage(), cause);
  }
}
