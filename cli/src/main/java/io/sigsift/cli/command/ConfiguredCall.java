package io.sigsift.cli.command;

import io.sigsift.ConfigFile;
import io.sigsift.Input;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Turns a command's own options in a configuration into arguments. */
public final class ConfiguredCall {
  private ConfiguredCall() {}

  /**
   * They come before those given, so that the command line adds to lists and overrides single
   * values. Each is first tried on a spare parser, so that an error can name its line.
   */
  public static List<String> of(
      List<String> args, List<ConfigFile.Entry> entries, CommandLine spare) {
    CommandSpec command = spare.getCommandSpec();
    List<String> words = new ArrayList<>();
    for (ConfigFile.Entry entry : entries) {
      OptionSpec option = command.findOption("--" + entry.name());
      if (option != null) {
        String word = "--" + entry.name() + "=" + entry.value();
        String fault =
            entry.listed() && !option.isMultiValue()
                ? "'" + entry.name() + "' takes one value, not a list"
                : faultOf(spare, word);
        if (fault != null) {
          throw new IllegalArgumentException(entry.place() + ": " + fault);
        }
        words.add(word);
      }
    }
    words.addAll(args);
    return words;
  }

  private static @Nullable String faultOf(CommandLine spare, String word) {
    try {
      CommandLine parent = spare.getParent();
      if (parent == null) {
        spare.parseArgs(word);
      } else {
        parent.parseArgs(spare.getCommandName(), word);
      }
      return null;
    } catch (CommandLine.ParameterException e) {
      return e instanceof CommandLine.MissingParameterException ? null : Input.describe(e);
    }
  }
}
