package io.sigsift.cli.command;

import static java.util.Objects.requireNonNull;

import io.sigsift.ConfigFile;
import io.sigsift.Input;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/**
 * The configuration files of a call. They are read before the call is parsed, since they may hold
 * options that it needs, and only once, since one may be a pipe.
 */
public final class ConfigFiles {
  private static final String OPTION = "--config";
  private static final Set<String> COMMANDS =
      Set.of("verify", "explain", "keys", "suggest", "serve", "guard");

  private final List<Path> paths;
  private final List<ConfigFile> files = new ArrayList<>();

  private ConfigFiles(List<Path> paths) throws IOException {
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
    return new ConfigFiles(paths);
  }

  ConfigFiles readAgain() throws IOException {
    return new ConfigFiles(paths);
  }

  List<ConfigFile> files() {
    return files;
  }

  /** The values that are no options of the library. */
  public List<ConfigFile.Entry> commandOptions() {
    List<ConfigFile.Entry> entries = new ArrayList<>();
    files.forEach(file -> entries.addAll(file.commandOptions()));
    return entries;
  }

  /**
   * The arguments with the command's own options from the files before them, so that the command
   * line adds to lists and overrides single values. Each is first tried on a spare parser.
   */
  public String[] addTo(String[] args, Supplier<CommandLine> spares) {
    List<String> words = new ArrayList<>(List.of(args));
    List<String> added = new ArrayList<>();
    CommandLine spare = commandOptions().isEmpty() ? null : spares.get();
    for (ConfigFile.Entry entry : commandOptions()) {
      OptionSpec option =
          requireNonNull(requireNonNull(spare).getSubcommands().get(args[0]))
              .getCommandSpec()
              .findOption("--" + entry.name());
      if (option != null) {
        String word = "--" + entry.name() + "=" + entry.value();
        String fault =
            entry.listed() && !option.isMultiValue()
                ? "'" + entry.name() + "' takes one value, not a list"
                : faultOf(spare, args[0], word);
        if (fault != null) {
          throw new IllegalArgumentException(entry.place() + ": " + fault);
        }
        added.add(word);
      }
    }
    words.addAll(Math.min(1, words.size()), added);
    return words.toArray(new String[0]);
  }

  private static @Nullable String faultOf(CommandLine spare, String command, String word) {
    try {
      spare.parseArgs(command, word);
      return null;
    } catch (CommandLine.ParameterException e) {
      return e instanceof CommandLine.MissingParameterException ? null : Input.describe(e);
    }
  }
}
