package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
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
import io.sigsift.cli.terminal.Interruption;
import io.sigsift.cli.terminal.Terminal;
import java.io.File;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point: parses the command line, and turns every failure into one line and a status. */
@Command(
    name = "sigsift",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    scope = CommandLine.ScopeType.INHERIT,
    description =
        "Says for every NDN packet, CCNx object or DSSE envelope whether its signature is right and"
            + " its key trusted.")
public final class Main {
  /** What a shell reports for a program that SIGPIPE ended. */
  static final int CLOSED_PIPE = 141;

  private Main() {}

  public static void main(String[] args) {
    Terminal terminal = Terminal.system();
    String unreadable = whyUnreadable(args, System.getProperty("sun.jnu.encoding", "UTF-8"));
    if (unreadable != null) {
      terminal.error(unreadable);
    }
    Interruption.exit(unreadable != null ? ExitStatus.ERROR : run(terminal, args));
  }

  /** The runtime has decoded the arguments by the locale, and a wrong guess cannot be undone. */
  static @Nullable String whyUnreadable(String[] args, String encoding) {
    // Windows hands over characters, not bytes.
    boolean faithful = encoding.equalsIgnoreCase("UTF-8") || File.separatorChar == '\\';
    for (String argument : args) {
      if (!faithful && !US_ASCII.newEncoder().canEncode(argument)) {
        return "'"
            + argument
            + "' cannot be read as UTF-8 in this locale; set LC_ALL to one that 'locale -a' lists"
            + " with UTF-8";
      }
      if (argument.indexOf('\ufffd') >= 0 || !UTF_8.newEncoder().canEncode(argument)) {
        return "'" + argument + "' is not UTF-8; in a name, percent-encode each byte beyond ASCII";
      }
    }
    return null;
  }

  /** Runs one command and returns its exit status. */
  public static int run(Terminal terminal, String... args) {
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
    line.setExecutionExceptionHandler((failure, command, parsed) -> report(terminal, failure));
    try {
      return line.execute(args);
    } catch (OutOfMemoryError e) {
      return report(terminal, e);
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
    CommandLine line = new CommandLine(new Main());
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

  private static int report(Terminal terminal, Throwable failure) {
    if (failure instanceof Terminal.ClosedPipe) {
      return CLOSED_PIPE;
    }
    if (failure instanceof OutOfMemoryError || failure.getCause() instanceof OutOfMemoryError) {
      terminal.error("out of memory; give Java more with JAVA_OPTS=-Xmx…");
    } else if (failure instanceof FileSystemException named) {
      terminal.error(named.getFile() + ": " + Input.describe(named));
    } else if (failure instanceof IOException
        || failure instanceof UncheckedIOException
        || failure instanceof IllegalArgumentException) {
      terminal.error(Input.describe((Exception) failure));
    } else {
      StackTraceElement[] trace = failure.getStackTrace();
      terminal.error("internal error: " + failure + (trace.length == 0 ? "" : " at " + trace[0]));
    }
    return ExitStatus.ERROR;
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
