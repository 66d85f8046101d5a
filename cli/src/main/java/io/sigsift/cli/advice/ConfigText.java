package io.sigsift.cli.advice;

import io.sigsift.ConfigFile;
import io.sigsift.Option;
import io.sigsift.Rules;
import io.sigsift.cli.terminal.Screen;
import io.sigsift.cli.terminal.Terminal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Writes a configuration: the options that were given, and suggested rules with their reasons. */
public final class ConfigText {
  /** A rule, and in words the records that it admits. */
  public record Suggestion(Remedy remedy, String evidence) {}

  private final StringBuilder text = new StringBuilder();

  private ConfigText() {}

  /** {@code problems} are lines about what no rule is offered for. */
  public static String of(
      Rules given,
      List<ConfigFile.Entry> ofCommands,
      List<Suggestion> suggestions,
      String problems) {
    ConfigText config = new ConfigText();
    config.comment(
        "",
        "A site configuration from 'sigsift suggest'. Read what each rule gives up, delete those"
            + " that you do not want, and pass the file with --config.");
    Map<String, List<String>> options = given.options();
    for (Option option : Option.all()) {
      List<String> values =
          option.name().equals("config")
              ? List.of()
              : options.getOrDefault(option.name(), List.of());
      List<Suggestion> own =
          suggestions.stream()
              .filter(each -> each.remedy().option().equals(option.name()))
              .toList();
      if (!own.isEmpty() || !values.isEmpty()) {
        config.key(option.name(), values, option.isRepeatable(), own);
      }
    }
    Map<String, List<ConfigFile.Entry>> byName =
        ofCommands.stream()
            .collect(
                Collectors.groupingBy(
                    ConfigFile.Entry::name, LinkedHashMap::new, Collectors.toList()));
    byName.forEach(
        (name, entries) ->
            config.key(
                name,
                entries.stream().map(ConfigFile.Entry::value).toList(),
                entries.get(0).listed(),
                List.of()));
    config.text.append('\n');
    config.comment(
        "",
        problems.isEmpty()
            ? "Under this configuration, every record of the input passes."
            : "These still fail. No rule is offered for them, since a forgery looks just like"
                + " that.");
    problems
        .strip()
        .lines()
        .forEach(line -> config.text.append(("# " + line).stripTrailing()).append('\n'));
    return config.text.toString();
  }

  private void key(String name, List<String> values, boolean isList, List<Suggestion> suggestions) {
    text.append('\n').append(name).append(" = ");
    if (!isList) {
      String last = values.get(values.size() - 1);
      text.append(last.matches("true|false|0|[1-9]\\d{0,17}") ? last : quote(last)).append('\n');
      return;
    }
    text.append("[\n");
    values.forEach(value -> text.append("  ").append(quote(value)).append(",\n"));
    for (Suggestion suggestion : suggestions) {
      comment("  ", "For " + suggestion.remedy().cause() + ". " + suggestion.evidence());
      comment("  ", "Gives up: " + suggestion.remedy().price());
      text.append("  ").append(quote(suggestion.remedy().value())).append(",\n");
    }
    text.append("]\n");
  }

  private void comment(String indent, String words) {
    Screen.PLAIN
        .narrowedBy(indent.length() + 2)
        .wrap("", words, 0)
        .lines()
        .forEach(line -> text.append(indent).append("# ").append(line).append('\n'));
  }

  private static String quote(String value) {
    return '"' + Terminal.printable(value.replace("\\", "\\\\").replace("\"", "\\\"")) + '"';
  }
}
