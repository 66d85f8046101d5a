package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.cli.command.ConfigFiles;
import io.sigsift.cli.terminal.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes the man pages and the shells' completion, from picocli's model of the commands. */
public final class Manuals {
  // The header's extra flags, from RFC 1952.
  private static final int GZIP_XFL_OFFSET = 8;
  private static final byte GZIP_XFL_BEST = 2;

  private Manuals() {}

  /** The one argument is the folder to write into. */
  public static void main(String[] args) throws IOException {
    CommandLine root = Commands.commandLine(Terminal.system(), ConfigFiles.of(), "");
    Path share = Path.of(args[0]);
    for (CommandLine command :
        Stream.concat(Stream.of(root), root.getSubcommands().values().stream()).toList()) {
      CommandSpec spec = command.getCommandSpec();
      write(share.resolve("man/man1/" + spec.qualifiedName("-") + ".1.gz"), gzip(page(spec)));
    }
    root.getSubcommands().values().forEach(command -> offerChoices(command.getCommandSpec()));
    write(share.resolve("bash-completion/completions/sigsift"), bash(root).getBytes(UTF_8));
    write(share.resolve("zsh/site-functions/_sigsift"), zsh(root).getBytes(UTF_8));
  }

  private static void write(Path file, byte[] content) throws IOException {
    Files.createDirectories(file.getParent());
    Files.write(file, content);
  }

  /** Debian asks for the best compression, and for a header that says so. */
  private static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out =
        new GZIPOutputStream(packed) {
          {
            def.setLevel(Deflater.BEST_COMPRESSION);
          }
        }) {
      out.write(text.getBytes(UTF_8));
    }
    byte[] bytes = packed.toByteArray();
    bytes[GZIP_XFL_OFFSET] = GZIP_XFL_BEST;
    return bytes;
  }

  /** An option's values as users type them, from a label such as {@code text|json} or an enum. */
  private static List<String> choicesOf(OptionSpec option) {
    if (option.paramLabel().matches("[a-z0-9.-]+(\\|[a-z0-9.-]+)+")) {
      return List.of(option.paramLabel().split("\\|", -1));
    }
    Object[] constants = option.auxiliaryTypes()[0].getEnumConstants();
    return constants == null
        ? List.of()
        : Stream.of(constants)
            .map(one -> ((Enum<?>) one).name().toLowerCase(Locale.ROOT).replace('_', '-'))
            .toList();
  }

  /** picocli would offer an enum's constants in capitals, and nothing for other types. */
  private static void offerChoices(CommandSpec command) {
    for (OptionSpec option : List.copyOf(command.options())) {
      if (!choicesOf(option).isEmpty()) {
        command
            .remove(option)
            .addOption(option.toBuilder().completionCandidates(choicesOf(option)).build());
      }
    }
  }

  /** The file is sourced and never run, so it loses picocli's first line, the interpreter. */
  private static String bash(CommandLine root) {
    return AutoComplete.bash("sigsift", root).replaceFirst("^#!.*\\R", "");
  }

  private static String zsh(CommandLine root) {
    StringBuilder names = new StringBuilder();
    StringBuilder cases = new StringBuilder();
    root.getSubcommands()
        .forEach(
            (name, command) -> {
              CommandSpec spec = command.getCommandSpec();
              names.append("\n  " + quoted(name + ":" + summary(spec)));
              cases.append("  " + name + ") _arguments");
              spec.options().stream()
                  .filter(option -> !option.hidden())
                  .flatMap(Manuals::zshOptions)
                  .forEach(option -> cases.append(" \\\n    " + quoted(option)));
              cases.append(" \\\n    '*:file:_files' ;;\n");
            });
    return """
    #compdef sigsift
    local -a subcommands=(%s
    )
    if (( CURRENT == 2 )); then
      _describe command subcommands
      return
    fi
    shift words
    (( CURRENT-- ))
    case $words[1] in
    %sesac
    """
        .formatted(names, cases);
  }

  /** One specification of zsh's {@code _arguments} for each name of the option. */
  private static Stream<String> zshOptions(OptionSpec option) {
    String help = String.join(" ", option.description()).replaceAll("[\\[\\]\\\\]", "\\\\$0");
    List<String> choices = choicesOf(option);
    String offer = choices.isEmpty() ? "_files" : "(" + String.join(" ", choices) + ")";
    String value = option.arity().max() == 0 ? "" : ":value:" + offer;
    return Stream.of(option.names())
        .map(name -> (option.isMultiValue() ? "*" : "") + name + "[" + help + "]" + value);
  }

  private static String quoted(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }

  private static String summary(CommandSpec command) {
    return String.join(" ", command.usageMessage().description());
  }

  private static String page(CommandSpec command) {
    StringBuilder page =
        new StringBuilder(
            ".TH " + command.qualifiedName("-").toUpperCase(Locale.ROOT) + " 1\n.SH NAME\n");
    page.append(roff(command.qualifiedName("-") + " - " + summary(command)));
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
                    .append(roff(summary(sub.getCommandSpec()))));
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
