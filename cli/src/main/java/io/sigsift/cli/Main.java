package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.Input;
import io.sigsift.cli.command.ConfigFiles;
import io.sigsift.cli.command.PlainCall;
import io.sigsift.cli.command.VerifyCommand;
import io.sigsift.cli.terminal.ExitStatus;
import io.sigsift.cli.terminal.Interruption;
import io.sigsift.cli.terminal.Terminal;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import org.jspecify.annotations.Nullable;

/** The entry point: runs a command, and turns every failure into one line and a status. */
public final class Main {
  /** What a shell reports for a program that SIGPIPE ended. */
  static final int CLOSED_PIPE = 141;

  /** Let go of when memory runs out, since saying so takes some too. */
  @SuppressWarnings("unused")
  private static volatile byte @Nullable [] reserve = new byte[256 << 10];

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
    try {
      ConfigFiles configs = ConfigFiles.of(args);
      VerifyCommand plain = PlainCall.read(terminal, configs, args);
      return plain != null ? plain.call() : Commands.run(terminal, configs, args);
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      return report(terminal, e);
    }
  }

  static int report(Terminal terminal, Throwable failure) {
    reserve = null;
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
}
