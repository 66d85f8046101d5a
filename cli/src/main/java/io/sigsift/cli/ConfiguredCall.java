package io.sigsift.cli;

import static java.util.Objects.requireNonNull;

import io.sigsift.ConfigFile;
import io.sigsift.Input;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Turns a command's own options in a configuration into arguments. */
final class ConfiguredCall {
  private ConfiguredCall() {}

  /**
   * They come before those given, so that the command line adds to lists and overrides single
   * values. Each is first tried on a spare parser, so that an error can name its line.
   */
  static String[] of(String[] args, List<ConfigFile.Entry> entries, CommandLine spare) {
    CommandSpec command = requireNonNull(spare.getSubcommands().get(args[0])).getCommandSpec();
    List<String> words = new ArrayList<>(List.of(args[0]));
    for (ConfigFile.Entry entry : entries) {
      OptionSpec option = command.findOption("--" + entry.name());
      if (option != null) {
        String word = "--" + entry.name() + "=" + entry.value();
        String fault =
            entry.listed() && !option.isMultiValue()
                ? "'" + entry.name() + "' takes one value, not a list"
                : faultOf(spare, args[0], word);
        if (fault != null) {
          throw new IllegalArgumentException(entry.place() + ": " + fault);
        }
        words.add(word);
      }
    }
    words.addAll(List.of(args).subList(1, args.length));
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
