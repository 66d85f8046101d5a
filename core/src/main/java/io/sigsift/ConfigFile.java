package io.sigsift;

import static java.util.Objects.requireNonNull;

import io.sigsift.capture.Failures;
import io.sigsift.keyless.Identity;
import io.sigsift.knowledge.Configuration;
import io.sigsift.knowledge.Formats;
import io.sigsift.option.Material;
import io.sigsift.option.Setting;
import io.sigsift.option.Settings;
import io.sigsift.option.Spelling;
import io.sigsift.option.Syntax;
import io.sigsift.option.TomlValues;
import io.sigsift.site.SiteOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A file of options in TOML, each under its long name, as {@code --config} takes it. Immutable.
 * {@link Verifier.Builder#config(Path)} is all that most programs need. This class is for a front
 * end that has options of its own in the file.
 */
public final class ConfigFile {
  /**
   * One value of one key.
   *
   * @param name the option's long name
   * @param value its text; a path in it is absolute
   * @param place the file and line, such as {@code site.toml:3}
   * @param listed whether the value stands in a list
   */
  public record Entry(String name, String value, String place, boolean listed) {}

  /**
   * The commands' own options, which the library passes over. A test holds these to the commands.
   */
  private static final Set<String> OF_COMMANDS =
      words(
          "bind forwarder take-over socket-mode socket-group format only prefix follow key-wait"
              + " frame name listen upstream fetch-rate allow-trailer monitor metrics max-request"
              + " as key cert key-name digest segment-size tree sequence pss force output algorithm"
              + " from valid safebag passphrase-file seed packets mix size keys zipf copies"
              + " faults forge-every late-certificates container dialect protocol rounds run-time");

  private static final Set<String> PATHS_OF_COMMANDS =
      words("report annotate summary extract export replay-state histogram");
  private static final Set<String> OF_SIGNERS = words("identity identity-regexp issuer");
  private static final String LINKS = "link";
  private static final Set<String> SOCKETS = words("listen forwarder");
  private static final String UNIX_SOCKET = "unix:";

  private final Settings settings = new Settings();
  private final List<Entry> others = new ArrayList<>();
  private final Map<String, String> places = new LinkedHashMap<>();
  private final Map<String, ConfigFile> links = new LinkedHashMap<>();

  private ConfigFile() {}

  /**
   * Reads a file, and checks the form of each of the library's options in it.
   *
   * @throws IOException if it cannot be read
   * @throws IllegalArgumentException if it is wrong; the message names the file, the line and the
   *     cause
   */
  public static ConfigFile read(Path file) throws IOException {
    return read(Material.at(file), Configuration.settings(Formats.STANDARD));
  }

  /** Returns the values of the keys that only commands know, in the order of the file. */
  public List<Entry> commandOptions() {
    return List.copyOf(others);
  }

  /** Returns whether it has this key. */
  public boolean sets(String name) {
    return places.containsKey(name);
  }

  /** Returns its keys in the order of the file, each with its file and line. */
  public Map<String, String> keys() {
    return Collections.unmodifiableMap(places);
  }

  /**
   * Returns the options under each heading {@code [link.NAME]}, by name. They are for the guard's
   * links, and a builder that is given the whole file passes over them.
   */
  public Map<String, ConfigFile> links() {
    return Collections.unmodifiableMap(links);
  }

  /** The options of some files, and over them those that were given directly. */
  static Settings merge(List<ConfigFile> read, Settings given, List<Setting<?>> known)
      throws IOException {
    Settings all = new Settings();
    read.forEach(file -> all.addAll(file.settings, known));
    for (Material file : given.all(SiteOptions.CONFIG)) {
      all.addAll(read(file, known).settings, known);
    }
    all.addAll(
        given, known.stream().filter(setting -> !setting.equals(SiteOptions.CONFIG)).toList());
    return all;
  }

  private static ConfigFile read(Material file, List<Setting<?>> known) throws IOException {
    List<TomlValues.Key> keys;
    try {
      keys = TomlValues.read(file.label(), file.read());
    } catch (IOException e) {
      throw Failures.in(file.label(), e);
    }
    Map<String, Setting<?>> byName = new HashMap<>();
    known.forEach(setting -> byName.put(setting.name(), setting));
    ConfigFile config = of(file, keys.stream().filter(key -> !isLinks(key)).toList(), byName);
    config.settings.put(SiteOptions.CONFIG, file);
    for (TomlValues.Key heading : keys.stream().filter(ConfigFile::isLinks).toList()) {
      for (TomlValues.Key link : Objects.requireNonNullElse(heading.table(), List.of(heading))) {
        List<TomlValues.Key> own = link.table();
        if (own == null || !link.name().matches("[A-Za-z0-9_-]{1,64}")) {
          throw new IllegalArgumentException(
              file.label()
                  + ":"
                  + link.line()
                  + ": a link's options stand under [link.NAME], with a name of letters, digits, -"
                  + " and _");
        }
        config.links.put(link.name(), of(file, own, byName));
      }
    }
    return config;
  }

  private static boolean isLinks(TomlValues.Key key) {
    return key.name().equals(LINKS);
  }

  private static ConfigFile of(
      Material file, List<TomlValues.Key> keys, Map<String, Setting<?>> byName) {
    ConfigFile config = new ConfigFile();
    Path folder =
        Objects.requireNonNullElse(requireNonNull(file.path()).getParent(), Settings.HERE);
    for (TomlValues.Key key : keys) {
      if (key.name().equals(Identity.SIGNERS.name())) {
        config.readSigners(file.label(), key);
        continue;
      }
      Setting<?> setting = byName.get(key.name());
      String fault =
          key.table() != null
              ? "'" + key.name() + "' " + TomlValues.MISPLACED_TABLE
              : setting != null ? faultOf(key, setting) : faultOfOther(key, byName.keySet());
      if (fault != null) {
        throw new IllegalArgumentException(file.label() + ":" + key.line() + ": " + fault);
      }
      config.places.put(key.name(), file.label() + ":" + key.line());
      for (TomlValues.Value value : key.values()) {
        String place = file.label() + ":" + value.line();
        if (setting != null) {
          config.settings.read(setting, value.text(), folder, place);
        } else {
          config.others.add(
              new Entry(
                  key.name(),
                  resolve(key.name(), value.text(), folder, place),
                  place,
                  key.isList()));
        }
      }
    }
    return config;
  }

  /**
   * Each table {@code [signer.NAME]} has an identity and its issuer. Its name is only for people.
   */
  private void readSigners(String label, TomlValues.Key heading) {
    for (TomlValues.Key signer : Objects.requireNonNullElse(heading.table(), List.of(heading))) {
      Map<String, String> fields = new HashMap<>();
      int line = signer.line();
      try {
        for (TomlValues.Key key : Objects.requireNonNullElse(signer.table(), List.of(signer))) {
          if (signer.table() == null
              || key.isList()
              || key.table() != null
              || key.values().get(0).isBoolean()
              || !OF_SIGNERS.contains(key.name())) {
            line = key.line();
            throw new IllegalArgumentException(
                "a table [signer.NAME] takes one issuer, and one identity or identity-regexp");
          }
          fields.put(key.name(), key.values().get(0).text());
        }
        settings.put(
            Identity.SIGNERS,
            Identity.of(
                fields.get("identity"), fields.get("identity-regexp"), fields.get("issuer"), ""));
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(label + ":" + line + ": " + e.getMessage(), e);
      }
    }
  }

  private static @Nullable String faultOf(TomlValues.Key key, Setting<?> setting) {
    if (setting.equals(SiteOptions.CONFIG)) {
      return "one configuration cannot name another; give --config twice";
    }
    if (key.isList() && setting.arity() == Setting.Arity.ONE) {
      return "'" + key.name() + "' takes one value, not a list";
    }
    return !setting.label().isEmpty() && key.values().stream().anyMatch(TomlValues.Value::isBoolean)
        ? "'" + key.name() + "' takes " + setting.label() + ", not true or false"
        : null;
  }

  private static @Nullable String faultOfOther(TomlValues.Key key, Set<String> ofLibrary) {
    String name = key.name();
    if (PATHS_OF_COMMANDS.contains(name)
        && key.values().stream().anyMatch(TomlValues.Value::isBoolean)) {
      return "'" + name + "' takes a path, not true or false";
    }
    if (OF_COMMANDS.contains(name) || PATHS_OF_COMMANDS.contains(name)) {
      return null;
    }
    Set<String> all = new TreeSet<>(ofLibrary);
    all.addAll(OF_COMMANDS);
    all.addAll(PATHS_OF_COMMANDS);
    return "there is no option '" + name + "'" + Spelling.hint(name, all);
  }

  private static String resolve(String name, String text, Path folder, String place) {
    String scheme = SOCKETS.contains(name) && text.startsWith(UNIX_SOCKET) ? UNIX_SOCKET : "";
    if (scheme.isEmpty() && (!PATHS_OF_COMMANDS.contains(name) || text.equals("-"))) {
      return text;
    }
    try {
      return scheme
          + Material.absolute(folder).resolve(Syntax.path(text.substring(scheme.length())));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(place + ": " + e.getMessage(), e);
    }
  }

  private static Set<String> words(String text) {
    return Set.of(text.split(" "));
  }
}
