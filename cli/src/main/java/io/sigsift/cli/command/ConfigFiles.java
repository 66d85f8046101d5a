package io.sigsift.cli.command;

import io.sigsift.ConfigFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The configuration files of a call. They are read before the call is parsed, since they may hold
 * options that it needs, and only once, since one may be a pipe.
 */
public final class ConfigFiles {
  private static final String OPTION = "--config";
  private static final Set<String> COMMANDS =
      Set.of("verify", "explain", "keys", "suggest", "profile", "serve", "guard");

  /** The call as it was typed. */
  final List<String> args;

  private final List<Path> paths;
  private final List<ConfigFile> files = new ArrayList<>();

  private ConfigFiles(List<String> args, List<Path> paths) throws IOException {
    this.args = args;
    this.paths = paths;
    for (Path path : paths) {
      files.add(ConfigFile.read(path));
    }
  }

  /** Reads those that the arguments name. */
  public static ConfigFiles of(String... args) throws IOException {
    List<Path> paths = new ArrayList<>();
    for (int i = 1; i < args.length && COMMANDS.contains(args[0]) && !args[i].equals("--"); i++) {
      if (args[i].startsWith(OPTION + "=")) {
        paths.add(Values.path(args[i].substring(OPTION.length() + 1)));
      } else if (args[i].equals(OPTION) && i + 1 < args.length && !args[i + 1].startsWith("--")) {
        paths.add(Values.path(args[++i]));
      }
    }
    return new ConfigFiles(List.of(args), paths);
  }

  ConfigFiles readAgain() throws IOException {
    return new ConfigFiles(args, paths);
  }

  List<ConfigFile> files() {
    return files;
  }

  /** The tables of each link, in the order of the files. */
  Map<String, List<ConfigFile>> links() {
    Map<String, List<ConfigFile>> links = new LinkedHashMap<>();
    for (ConfigFile file : files) {
      file.links()
          .forEach(
              (name, table) -> links.computeIfAbsent(name, first -> new ArrayList<>()).add(table));
    }
    return links;
  }

  /** The values that are no options of the library. */
  public List<ConfigFile.Entry> commandOptions() {
    List<ConfigFile.Entry> entries = new ArrayList<>();
    files.forEach(file -> entries.addAll(file.commandOptions()));
    return entries;
  }
}
