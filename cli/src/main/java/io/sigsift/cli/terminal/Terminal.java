package io.sigsift.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * Standard output and standard error. Unlike {@code System.out}, a failed write here is never
 * silent.
 */
public final class Terminal {
  private static final int LONGEST_NAME = 160;
  private static final int MOST_WARNINGS_SHOWN = 20;
  private static final int FILE_TYPE = 0170000;
  private static final int PIPE = 0010000;
  private static final int SOCKET = 0140000;

  /** The reader of standard output has gone, which is no error. */
  public static final class ClosedPipe extends RuntimeException {
    ClosedPipe(IOException cause) {
      super(cause);
    }
  }

  private final OutputStream out;
  private final PrintStream err;
  private final boolean interactive;
  private final Screen outScreen;
  private final Screen errScreen;
  private int statusLength;

  /** With {@code interactive}, standard error may show a status line. */
  public Terminal(OutputStream out, OutputStream err, boolean interactive) {
    this(out, err, interactive, Screen.PLAIN, Screen.PLAIN);
  }

  public Terminal(
      OutputStream out, OutputStream err, boolean interactive, Screen outScreen, Screen errScreen) {
    this.outScreen = outScreen;
    this.errScreen = errScreen;
    this.out = out;
    this.err = new PrintStream(err, true, UTF_8);
    this.interactive = interactive;
  }

  /** Java cannot ask whether a stream is a terminal, or how wide, so the launcher says. */
  public static Terminal system() {
    boolean interactive = Boolean.getBoolean("sigsift.terminal");
    String columns = System.getProperty("sigsift.columns");
    return new Terminal(
        new FileOutputStream(FileDescriptor.out),
        new FileOutputStream(FileDescriptor.err),
        interactive,
        Screen.of(Boolean.getBoolean("sigsift.terminal.out"), columns, System.getenv()),
        Screen.of(interactive, columns, System.getenv()));
  }

  public Screen outScreen() {
    return outScreen;
  }

  public Screen errScreen() {
    return errScreen;
  }

  /** A name cut to a length that people can read. */
  public static String shorten(String name) {
    return name.length() <= LONGEST_NAME ? name : name.substring(0, LONGEST_NAME - 1) + "…";
  }

  /** Other people's text with control and direction characters made visible. */
  public static String printable(String text) {
    StringBuilder safe = new StringBuilder();
    text.codePoints()
        .forEach(
            c -> {
              if (isHidden(c)) {
                safe.append(String.format(Locale.ROOT, "\\u%04x", c));
              } else {
                safe.appendCodePoint(c);
              }
            });
    return safe.toString();
  }

  public static boolean isHidden(int codePoint) {
    int type = Character.getType(codePoint);
    return type == Character.CONTROL
        || type == Character.FORMAT
        || type == Character.LINE_SEPARATOR
        || type == Character.PARAGRAPH_SEPARATOR
        || type == Character.SURROGATE;
  }

  boolean isInteractive() {
    return interactive;
  }

  public OutputStream rawOut() {
    return out;
  }

  public PrintStream err() {
    return err;
  }

  public void write(byte[] bytes, int length) {
    if (interactive) {
      status("");
    }
    try {
      out.write(bytes, 0, length);
    } catch (IOException e) {
      if (isClosedPipe(e)) {
        throw new ClosedPipe(e);
      }
      throw new UncheckedIOException(OutputFile.failure("cannot write to standard output", e));
    }
  }

  /** Standard output, failing as {@link #write} does. */
  public OutputStream stream() {
    return new OutputStream() {
      @Override
      public void write(int value) {
        Terminal.this.write(new byte[] {(byte) value}, 1);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) {
        Terminal.this.write(Arrays.copyOfRange(bytes, offset, offset + length), length);
      }
    };
  }

  public void print(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    write(bytes, bytes.length);
  }

  public synchronized void note(String text) {
    status("");
    err.print(text);
  }

  public void warning(String message) {
    tell(Screen.Tone.DOUBTFUL, "sigsift: warning:", message);
  }

  /** The first few, and how many more there are. */
  public void warnings(List<String> messages) {
    int shown = Math.min(messages.size(), MOST_WARNINGS_SHOWN);
    messages.subList(0, shown).forEach(this::warning);
    if (messages.size() > shown) {
      warning("and " + (messages.size() - shown) + " more; verify's --summary lists them all");
    }
  }

  public void error(String message) {
    tell(Screen.Tone.BAD, "sigsift:", message);
  }

  /** A log gets one line for each. */
  private void tell(Screen.Tone tone, String lead, String message) {
    note(
        errScreen.isTerminal()
            ? errScreen.paint(tone, lead, errScreen.wrap(lead + " ", message, 2))
            : lead + " " + printable(message) + "\n");
  }

  /** Says what a long command is at, if anyone is watching. */
  public void activity(String what) {
    if (interactive) {
      status(what + "…");
    }
  }

  /** Shows a line that the next output replaces. */
  synchronized void status(String line) {
    if (statusLength > 0 || !line.isEmpty()) {
      err.print("\r" + line + " ".repeat(Math.max(0, statusLength - line.length())) + "\r");
      statusLength = line.length();
    }
  }

  /** The message is in the user's language, so the file's type is asked too. */
  private static boolean isClosedPipe(IOException failure) {
    if (String.valueOf(failure.getMessage()).contains("pipe")) {
      return true;
    }
    try {
      int type = (Integer) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode") & FILE_TYPE;
      return (type == PIPE || type == SOCKET)
          && !String.valueOf(failure.getMessage()).contains("space");
    } catch (IOException | UnsupportedOperationException | IllegalArgumentException e) {
      return false;
    }
  }
}
