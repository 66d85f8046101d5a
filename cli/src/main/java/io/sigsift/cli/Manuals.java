package io.sigsift.cli;

import io.sigsift.cli.command.ConfigFiles;
import io.sigsift.cli.terminal.Terminal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Writes the man pages and shell completion of the archive, from picocli's model of the commands.
 */
public final class Manuals {
  private Manuals() {}

  /** The one argument is the folder to write into. */
  public static void main(String[] args) throws IOException {
    CommandLine root = Commands.commandLine(Terminal.system(), ConfigFiles.of(), "");
    Path pages = Files.createDirectories(Path.of(args[0], "man", "man1"));
    for (CommandLine command :
        Stream.concat(Stream.of(root), root.getSubcommands().values().stream()).toList()) {
      Files.writeString(
          pages.resolve(command.getCommandSpec().qualifiedName("-") + ".1"),
          page(command.getCommandSpec()));
    }
    Files.writeString(
        Files.createDirectories(Path.of(args[0], "bash-completion", "completions"))
            .resolve("sigsift"),
        AutoComplete.bash("sigsift", root));
  }

  private static String page(CommandSpec command) {
    StringBuilder page =
        new StringBuilder(
            ".TH " + command.qualifiedName("-").toUpperCase(Locale.ROOT) + " 1\n.SH NAME\n");
    page.append(
        roff(
            command.qualifiedName("-")
                + " - "
                + String.join(" ", command.usageMessage().description())));
    String operands =
        command.positionalParameters().stream()
            .map(operand -> " " + operand.paramLabel() + (operand.isMultiValue() ? "..." : ""))
            .collect(Collectors.joining());
    page.append(".SH SYNOPSIS\n")
        .append(
            roff(
                command.qualifiedName()
                    + (command.subcommands().isEmpty() ? "" : " COMMAND")
                    + " [OPTIONS]"
                    + operands))
        .append(".SH OPTIONS\n");
    for (ArgSpec argument : command.args().stream().filter(each -> !each.hidden()).toList()) {
      String label =
          argument instanceof OptionSpec option
              ? String.join(", ", option.names())
                  + (option.arity().max() == 0 ? "" : " " + option.paramLabel())
              : argument.paramLabel();
      page.append(".TP\n.B\n")
          .append(roff(label))
          .append(roff(String.join(" ", argument.description())));
    }
    page.append(command.subcommands().isEmpty() ? "" : ".SH COMMANDS\n");
    command
        .subcommands()
        .forEach(
            (name, sub) ->
                page.append(".TP\n.BR sigsift\\-")
                    .append(name)
                    .append(" (1)\n")
                    .append(
                        roff(String.join(" ", sub.getCommandSpec().usageMessage().description()))));
    page.append(command.usageMessage().footer().length == 0 ? "" : ".SH NOTES\n.nf\n");
    Stream.of(command.usageMessage().footer())
        .forEach(
            line ->
                page.append(line.startsWith("%n") ? ".sp\n" : "")
                    .append(roff(line.replace("%n", ""))));
    return page.toString();
  }

  private static String roff(String line) {
    return "\\&" + line.replace("\\", "\\e").replace("-", "\\-") + "\n";
  }
}
