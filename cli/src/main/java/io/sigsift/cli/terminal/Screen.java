package io.sigsift.cli.terminal;

import io.sigsift.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How text is laid out for one stream: its width, and whether it may have colour. Immutable. */
public final class Screen {
  public static final Screen PLAIN = new Screen(80, false, false);

  private static final int NARROWEST = 40;
  private static final int WIDEST = 1000;
  private static final int DIGEST_DIGITS_SHOWN = 8;
  private static final int DIGEST_DIGITS = 64;
  private static final String PARAMETERS_DIGEST = "/params-sha256=";

  /** What a colour says. */
  public enum Tone {
    GOOD("1;32"),
    BAD("1;31"),
    DOUBTFUL("1;33"),
    TO_TYPE("36"),
    HEADING("1");

    private final String code;

    Tone(String code) {
      this.code = code;
    }

    public static Tone of(Verdict verdict) {
      return switch (verdict) {
        case VALID -> GOOD;
        case INVALID, UNTRUSTED, REPLAYED, MALFORMED -> BAD;
        default -> DOUBTFUL;
      };
    }
  }

  private final int width;
  private final boolean terminal;
  private final boolean colour;

  private Screen(int width, boolean terminal, boolean colour) {
    this.width = width;
    this.terminal = terminal;
    this.colour = colour;
  }

  /** {@code columns} is what the terminal says of itself, if anything. */
  public static Screen of(
      boolean terminal, @Nullable String columns, Map<String, String> environment) {
    String refusal = environment.get("NO_COLOR");
    return new Screen(
        widthIn(environment.get("COLUMNS"), widthIn(terminal ? columns : null, PLAIN.width)),
        terminal,
        terminal
            && (refusal == null || refusal.isEmpty())
            && !"dumb".equals(environment.get("TERM")));
  }

  public int width() {
    return width;
  }

  public boolean isTerminal() {
    return terminal;
  }

  /** The same with less room, as inside a comment. */
  public Screen narrowedBy(int columns) {
    return new Screen(width - columns, terminal, colour);
  }

  public String paint(Tone tone, String text) {
    return colour ? "\u001b[" + tone.code + "m" + text + "\u001b[0m" : text;
  }

  /** Paints the first place where a part stands in text that is already laid out. */
  public String paint(Tone tone, String part, String text) {
    int at = colour ? text.indexOf(part) : -1;
    return at < 0
        ? text
        : text.substring(0, at) + paint(tone, part) + text.substring(at + part.length());
  }

  /**
   * Lines of words, the first after {@code lead} and the others indented. A word is never cut, and
   * a count stays with the word after it.
   */
  public String wrap(String lead, String text, int indent) {
    StringBuilder lines = new StringBuilder(lead);
    int lineStart = 0;
    boolean first = true;
    for (String word : words(Terminal.printable(text))) {
      if (!first && lines.length() - lineStart + 1 + word.length() > width) {
        lineStart = lines.append('\n').length();
        lines.append(" ".repeat(indent));
      } else if (!first) {
        lines.append(' ');
      }
      lines.append(word);
      first = false;
    }
    return lines.append('\n').toString();
  }

  /** A line that ends in a name, which loses its middle if it must. */
  public String withName(String lead, String name) {
    String safe = Terminal.printable(lead);
    int indent = safe.length() - safe.stripLeading().length() + 2;
    return width - safe.length() < NARROWEST && !safe.isBlank()
        ? safe.stripTrailing() + "\n" + " ".repeat(indent) + fit(name, width - indent) + "\n"
        : safe + fit(name, width - safe.length()) + "\n";
  }

  /** A name in this many columns. */
  public static String fit(String name, int room) {
    String safe = Terminal.printable(name);
    int digits = safe.lastIndexOf(PARAMETERS_DIGEST) + PARAMETERS_DIGEST.length();
    if (digits >= PARAMETERS_DIGEST.length() && digits + DIGEST_DIGITS == safe.length()) {
      safe = safe.substring(0, digits + DIGEST_DIGITS_SHOWN) + "…";
    }
    int tail = safe.endsWith("…") ? 0 : room / 3;
    return safe.length() <= room
        ? safe
        : safe.substring(0, room - tail - 1) + "…" + safe.substring(safe.length() - tail);
  }

  /** Words for a shell. Only a terminal gets them on several lines, which a shell joins again. */
  public String command(int indent, List<String> words) {
    StringBuilder lines = new StringBuilder();
    StringBuilder line = new StringBuilder();
    int margin = indent;
    for (String word : words) {
      String quoted = Terminal.printable(quote(word));
      if (terminal && !line.isEmpty() && margin + line.length() + quoted.length() + 3 > width) {
        lines.append(" ".repeat(margin)).append(paint(Tone.TO_TYPE, line + " \\")).append('\n');
        line.setLength(0);
        margin = indent + 2;
      }
      line.append(line.isEmpty() ? "" : " ").append(quoted);
    }
    return lines + " ".repeat(margin) + paint(Tone.TO_TYPE, line.toString()) + "\n";
  }

  /** On a terminal, a line that is too long goes on under this column. */
  public String fold(String line, int indent) {
    StringBuilder lines = new StringBuilder();
    String rest = line;
    while (terminal && rest.length() > width) {
      int space = rest.lastIndexOf(' ', width);
      int cut = space > indent ? space : width;
      lines.append(rest, 0, cut).append('\n');
      rest = " ".repeat(indent) + rest.substring(cut).stripLeading();
    }
    return lines + rest + "\n";
  }

  private static String quote(String word) {
    boolean plain = !word.isEmpty();
    for (int i = 0; i < word.length(); i++) {
      plain &=
          Character.isLetterOrDigit(word.charAt(i)) || "_./=-,:%+@".indexOf(word.charAt(i)) >= 0;
    }
    return plain ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  private static List<String> words(String text) {
    List<String> words = new ArrayList<>();
    String count = "";
    for (String word : text.split(" ", -1)) {
      boolean isCount =
          count.isEmpty()
              && !word.isEmpty()
              && word.length() < 14
              && Character.isDigit(word.charAt(0))
              && Character.isDigit(word.charAt(word.length() - 1));
      if (!isCount) {
        words.add(count + word);
      }
      count = isCount ? word + " " : "";
    }
    if (!count.isEmpty()) {
      words.add(count.strip());
    }
    return words;
  }

  private static int widthIn(@Nullable String text, int otherwise) {
    try {
      int columns = text == null ? 0 : Integer.parseInt(text.strip());
      return columns <= 0 ? otherwise : Math.min(WIDEST, Math.max(NARROWEST, columns));
    } catch (NumberFormatException e) {
      return otherwise;
    }
  }
}
