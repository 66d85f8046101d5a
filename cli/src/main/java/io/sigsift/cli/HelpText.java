package io.sigsift.cli;

import io.sigsift.Option;
import io.sigsift.cli.terminal.Screen;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** Lays out a command's options under the headings of their tasks. */
final class HelpText {
  private static final int DESCRIPTION_COLUMN = 24;

  private final Screen screen;

  private HelpText(Screen screen) {
    this.screen = screen;
  }

  static void install(CommandLine line, Screen screen) {
    HelpText text = new HelpText(screen);
    Map<String, CommandLine.IHelpSectionRenderer> sections =
        new HashMap<>(line.getHelpSectionMap());
    sections.put(
        UsageMessageSpec.SECTION_KEY_PARAMETER_LIST, help -> text.operands(help.commandSpec()));
    sections.put(UsageMessageSpec.SECTION_KEY_OPTION_LIST_HEADING, help -> "");
    sections.put(
        UsageMessageSpec.SECTION_KEY_OPTION_LIST, help -> text.options(help.commandSpec()));
    sections.put(UsageMessageSpec.SECTION_KEY_COMMAND_LIST_HEADING, help -> "");
    sections.put(
        UsageMessageSpec.SECTION_KEY_COMMAND_LIST, help -> text.commands(help.commandSpec()));
    line.setHelpSectionMap(sections)
        .setUsageHelpWidth(Screen.PLAIN.width())
        .setColorScheme(CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF));
  }

  private String operands(CommandSpec command) {
    return command.positionalParameters().stream()
        .map(operand -> "\n" + entry(operand.paramLabel(), operand))
        .collect(Collectors.joining());
  }

  private String options(CommandSpec command) {
    String own =
        command.usageMessage().optionListHeading().isEmpty()
            ? "Options"
            : command.usageMessage().optionListHeading();
    Map<String, StringBuilder> topics = new LinkedHashMap<>();
    for (OptionSpec option : command.options()) {
      String topic =
          option.userObject() instanceof Option ofLibrary
              ? ofLibrary.topic()
              : option.usageHelp() || option.versionHelp() ? "Help" : own;
      String label =
          String.join(", ", option.names())
              + (option.arity().max() == 0 ? "" : " " + option.paramLabel());
      topics
          .computeIfAbsent(topic, this::heading)
          .append(option.hidden() ? "" : entry(label, option));
    }
    StringBuilder help = topics.remove("Help");
    return String.join("", topics.values()) + (help == null ? "" : help);
  }

  private String commands(CommandSpec command) {
    StringBuilder text =
        command.subcommands().isEmpty() ? new StringBuilder() : heading("Commands");
    command
        .subcommands()
        .forEach(
            (name, sub) ->
                text.append(entry(name, sub.getCommandSpec().usageMessage().description())));
    return text.toString();
  }

  private StringBuilder heading(String topic) {
    return new StringBuilder("\n" + screen.paint(Screen.Tone.HEADING, topic + ":") + "\n");
  }

  private String entry(String label, ArgSpec argument) {
    return entry(label, argument.description());
  }

  private String entry(String label, String[] description) {
    String lead = "  " + label;
    String text = String.join(" ", description);
    return lead.length() + 2 > DESCRIPTION_COLUMN
        ? lead + "\n" + screen.wrap(" ".repeat(DESCRIPTION_COLUMN), text, DESCRIPTION_COLUMN)
        : screen.wrap(
            lead + " ".repeat(DESCRIPTION_COLUMN - lead.length()), text, DESCRIPTION_COLUMN);
  }
}
