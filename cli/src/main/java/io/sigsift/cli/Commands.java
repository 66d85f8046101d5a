package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sigsift.Input;
import io.sigsift.cli.command.ConfigFiles;
import io.sigsift.cli.command.ConfiguredCall;
import io.sigsift.cli.command.ExplainCommand;
import io.sigsift.cli.command.GenerateCommand;
import io.sigsift.cli.command.GuardCommand;
import io.sigsift.cli.command.KeygenCommand;
import io.sigsift.cli.command.KeysCommand;
import io.sigsift.cli.command.ProfileCommand;
import io.sigsift.cli.command.ServeCommand;
import io.sigsift.cli.command.SignCommand;
import io.sigsift.cli.command.SuggestCommand;
import io.sigsift.cli.command.Values;
import io.sigsift.cli.command.VerifyCommand;
import io.sigsift.cli.terminal.ExitStatus;
import io.sigsift.cli.terminal.Terminal;
import io.sigsift.cli.terminal.Version;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** All commands, as picocli reads them. */
@Command(
    name = "sigsift",
    mixinStandardHelpOptions = true,
    versionProvider = Commands.Release.class,
    scope = CommandLine.ScopeType.INHERIT,
    description =
        "Says for every NDN packet, CCNx object or DSSE envelope whether its signature is right and"
            + " its key trusted.")
final class Commands {
  private Commands() {}

  static int run(Terminal terminal, ConfigFiles configs, String... given) {
    String[] args = given.length > 0 && given[0].equals("help") ? helpOn(given) : given;
    String wanted = args.length == 0 ? "" : args[0];
    CommandLine line = commandLine(terminal, configs, wanted);
    if (!wanted.isEmpty()
        && !wanted.startsWith("-")
        && !line.getSubcommands().containsKey(wanted)) {
      terminal.error(
          "there is no command '"
              + wanted
              + "'"
              + Values.hint(wanted, line.getSubcommands().keySet())
              + " (see 'sigsift --help')");
      return ExitStatus.ERROR;
    }
    line.setParameterExceptionHandler(
        (failure, ignored) -> {
          CommandLine.Model.CommandSpec command = failure.getCommandLine().getCommandSpec();
          terminal.error(
              unknownOption(command, args).orElse(Input.describe(failure))
                  + " (see '"
                  + command.qualifiedName()
                  + " --help')");
          return ExitStatus.ERROR;
        });
    line.setExecutionExceptionHandler((failure, command, parsed) -> Main.report(terminal, failure));
    try {
      return line.execute(
          configs.commandOptions().isEmpty() ? args : configured(terminal, configs, args));
    } catch (OutOfMemoryError e) {
      return Main.report(terminal, e);
    } finally {
      line.getOut().flush();
    }
  }

  /**
   * Builds only the command that is asked for, if it is one: reading annotations slows start-up.
   */
  static CommandLine commandLine(Terminal terminal, ConfigFiles configs, String wanted) {
    Map<String, Object> commands = new LinkedHashMap<>();
    commands.put("verify", new VerifyCommand(terminal, configs));
    commands.put("suggest", new SuggestCommand(terminal, configs));
    commands.put("explain", new ExplainCommand(terminal, configs));
    commands.put("keys", new KeysCommand(terminal, configs));
    commands.put("profile", new ProfileCommand(terminal, configs));
    commands.put("keygen", new KeygenCommand(terminal));
    commands.put("sign", new SignCommand(terminal));
    commands.put("generate", new GenerateCommand(terminal));
    commands.put("serve", new ServeCommand(terminal, configs));
    commands.put("guard", new GuardCommand(terminal, configs));
    CommandLine line = new CommandLine(new Commands());
    commands.forEach(
        (name, command) -> {
          if (name.equals(wanted) || !commands.containsKey(wanted)) {
            line.addSubcommand(name, command);
          }
        });
    HelpText.install(line, terminal.outScreen());
    return line.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setOverwrittenOptionsAllowed(true)
        .setOut(new PrintWriter(new OutputStreamWriter(terminal.rawOut(), UTF_8)))
        .setErr(new PrintWriter(new OutputStreamWriter(terminal.err(), UTF_8), true));
  }

  private static String[] configured(Terminal terminal, ConfigFiles configs, String[] args) {
    CommandLine spare =
        requireNonNull(commandLine(terminal, configs, args[0]).getSubcommands().get(args[0]));
    List<String> words =
        ConfiguredCall.of(List.of(args).subList(1, args.length), configs.commandOptions(), spare);
    return Stream.concat(Stream.of(args[0]), words.stream()).toArray(String[]::new);
  }

  private static String[] helpOn(String[] args) {
    return args.length == 1 ? new String[] {"--help"} : new String[] {args[1], "--help"};
  }

  /** It is the likeliest cause of whatever else picocli has stumbled over. */
  private static Optional<String> unknownOption(
      CommandLine.Model.CommandSpec command, String[] args) {
    Set<String> known = command.optionsMap().keySet();
    return Stream.of(args)
        .takeWhile(argument -> !argument.equals("--"))
        .filter(argument -> argument.matches("--.+|-[a-zA-Z-]{3,}"))
        .map(argument -> argument.split("=", 2)[0])
        .filter(name -> !known.contains(name))
        .findFirst()
        .map(name -> "there is no option '" + name + "'" + Values.hint(name, known));
  }

  static final class Release implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"sigsift " + Version.number()};
    }
  }
}
