package io.sigsift.option;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The values of a verifier's options, as given and before any file is read. */
public final class Settings implements Serializable {
  private final Map<String, List<Object>> values = new HashMap<>();

  public <T> void put(Setting<T> setting, T value) {
    requireNonNull(value, setting.name());
    if (setting.arity() == Setting.Arity.ONE) {
      clear(setting);
    }
    values.computeIfAbsent(setting.name(), first -> new ArrayList<>()).add(value);
  }

  public <T> void read(Setting<T> setting, String text) {
    setting.read(text).forEach(value -> put(setting, value));
  }

  public void clear(Setting<?> setting) {
    values.remove(setting.name());
  }

  @SuppressWarnings("unchecked") // Only put adds values, and no two settings share a name.
  public <T> List<T> all(Setting<T> setting) {
    return List.copyOf((List<T>) values.getOrDefault(setting.name(), List.of()));
  }

  /** The value that was given, or else the fallback, if there is one. */
  public <T> @Nullable T find(Setting<T> setting) {
    List<T> given = all(setting);
    return given.isEmpty() ? setting.fallback() : given.get(0);
  }

  /** For a setting that has a fallback. */
  public <T> T get(Setting<T> setting) {
    return requireNonNull(find(setting));
  }

  public <T> void check(Setting<T> setting) {
    all(setting).forEach(setting.check());
  }

  /** Every file and folder that the values name. */
  public List<Path> paths() {
    return values.values().stream()
        .flatMap(List::stream)
        .flatMap(
            value ->
                Stream.ofNullable(value instanceof PolicyChoice policy ? policy.file() : value))
        .flatMap(
            value ->
                value instanceof Material material
                    ? Stream.ofNullable(material.path())
                    : Stream.<Path>empty())
        .sorted()
        .toList();
  }

  public Settings copy() {
    Settings copy = new Settings();
    values.forEach((name, given) -> copy.values.put(name, new ArrayList<>(given)));
    return copy;
  }
}
