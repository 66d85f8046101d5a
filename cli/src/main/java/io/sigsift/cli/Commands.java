package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.Input;
import io.sigsift.cli.command.ExplainCommand;
import io.sigsift.cli.command.GenerateCommand;
import io.sigsift.cli.command.GuardCommand;
import io.sigsift.cli.command.KeygenCommand;
import io.sigsift.cli.command.KeysCommand;
import io.sigsift.cli.command.ServeCommand;
import io.sigsift.cli.command.SignCommand;
import io.sigsift.cli.command.VerifyCommand;
import io.sigsift.cli.terminal.ExitStatus;
import io.sigsift.cli.terminal.Terminal;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** All commands, as picocli reads them. */
@Command(
    name = "sigsift",
    mixinStandardHelpOptions = true,
    versionProvider = Commands.Version.class,
    scope = CommandLine.ScopeType.INHERIT,
    description =
        "Says for every NDN packet, CCNx object or DSSE envelope whether its signature is right and"
            + " its key trusted.")
final class Commands {
  private Commands() {}

  static int run(Terminal terminal, String... args) {
    CommandLine line = commandLine(terminal, args.length == 0 ? "" : args[0]);
    line.setParameterExceptionHandler(
        (failure, ignored) -> {
          terminal.error(
              Input.describe(failure)
                  + " (see '"
                  + failure.getCommandLine().getCommandSpec().qualifiedName()
                  + " --help')");
          return ExitStatus.ERROR;
        });
    line.setExecutionExceptionHandler((failure, command, parsed) -> Main.report(terminal, failure));
    try {
      return line.execute(args);
    } catch (OutOfMemoryError e) {
      return Main.report(terminal, e);
    } finally {
      line.getOut().flush();
    }
  }

  /**
   * Builds only the command that is asked for, if it is one: reading annotations slows start-up.
   */
  static CommandLine commandLine(Terminal terminal, String wanted) {
    Map<String, Object> commands = new LinkedHashMap<>();
    commands.put("verify", new VerifyCommand(terminal));
    commands.put("explain", new ExplainCommand(terminal));
    commands.put("keys", new KeysCommand(terminal));
    commands.put("keygen", new KeygenCommand(terminal));
    commands.put("sign", new SignCommand(terminal));
    commands.put("generate", new GenerateCommand(terminal));
    commands.put("serve", new ServeCommand(terminal));
    commands.put("guard", new GuardCommand(terminal));
    CommandLine line = new CommandLine(new Commands());
    commands.forEach(
        (name, command) -> {
          if (name.equals(wanted) || !commands.containsKey(wanted)) {
            line.addSubcommand(name, command);
          }
        });
    return line.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setOverwrittenOptionsAllowed(true)
        .setUsageHelpWidth(100)
        .setOut(new PrintWriter(new OutputStreamWriter(terminal.rawOut(), UTF_8)))
        .setErr(new PrintWriter(new OutputStreamWriter(terminal.err(), UTF_8), true));
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "sigsift "
            + Objects.requireNonNullElse(
                Main.class.getPackage().getImplementationVersion(), "(unpackaged)")
      };
    }
  }
}
