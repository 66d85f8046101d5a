package io.sigsift.cli.command;

import io.sigsift.Option;
import io.sigsift.cli.record.OutputFormat;
import io.sigsift.cli.terminal.Terminal;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the usual call of {@code verify} without picocli, which takes a third of a short run to
 * start. It gives up on anything else, so help and every error are still picocli's.
 */
public final class PlainCall {
  private PlainCall() {}

  /** The command that these arguments ask for, or null if they are not plain and right. */
  public static @Nullable VerifyCommand read(
      Terminal terminal, ConfigFiles configs, String... args) {
    if (args.length == 0 || !args[0].equals("verify") || !configs.commandOptions().isEmpty()) {
      return null;
    }
    VerifyCommand command = new VerifyCommand(terminal, configs);
    Map<String, Option> options = new HashMap<>();
    for (Option option : command.trust.all) {
      options.put("--" + option.name(), option);
    }
    try {
      for (int i = 1; i < args.length; i++) {
        Option option = options.get(args[i]);
        if (isValue(args[i])) {
          command.arguments.arguments.add(args[i]);
        } else if (option != null && option.valueLabel().isEmpty()) {
          command.trust.add(option, "true");
        } else if (i + 1 == args.length || !isValue(args[i + 1])) {
          return null;
        } else if (option != null) {
          option.check(args[++i]);
          command.trust.add(option, args[i]);
        } else if (!setOutput(command, args[i], args[++i])) {
          return null;
        }
      }
    } catch (IllegalArgumentException e) {
      return null;
    }
    return command.arguments.arguments.isEmpty() ? null : command;
  }

  private static boolean isValue(String argument) {
    return argument.equals("-") || !(argument.isEmpty() || argument.startsWith("-"));
  }

  private static boolean setOutput(VerifyCommand command, String name, String value) {
    switch (name) {
      case "--format" -> command.format = OutputFormat.valueOf(value.toUpperCase(Locale.ROOT));
      case "--report" -> command.report = Path.of(value);
      case "--annotate" -> command.annotated = Path.of(value);
      case "--summary" -> command.summaryFile = Path.of(value);
      default -> {
        return false;
      }
    }
    return true;
  }
}
