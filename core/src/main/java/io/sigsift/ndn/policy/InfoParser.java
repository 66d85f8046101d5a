package io.sigsift.ndn.policy;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Reads Boost's INFO syntax: {@code key value} pairs, braces for children and {@code ;} comments.
 */
final class InfoParser {
  private static final int MAX_DEPTH = 64;
  private static final String ESCAPED = "0abfnrtv\"'\\";
  private static final String UNESCAPED = "\0\007\b\f\n\r\t\013\"'\\";

  private final String text;
  private int at;
  private int line = 1;

  private InfoParser(String text) {
    this.text = text.replace("\r\n", "\n").replace('\r', '\n');
  }

  static InfoNode parse(String text) throws Refusal {
    return new InfoNode("the file", "", 1, new InfoParser(text).entries(0, 1));
  }

  private List<InfoNode> entries(int depth, int opened) throws Refusal {
    List<InfoNode> entries = new ArrayList<>();
    while (skipSpace(true) && peek() != '}') {
      int start = line;
      if (peek() == '{' || peek() == '#' || depth == MAX_DEPTH) {
        throw new Refusal(
            line,
            peek() == '#'
                ? "#include is not supported, and a comment starts with ';'"
                : "a '{' is not expected here");
      }
      String key = token().toLowerCase(Locale.ROOT);
      String value = skipSpace(false) && "{}\n".indexOf(peek()) < 0 ? token() : "";
      List<InfoNode> children = List.of();
      if (skipSpace(true) && peek() == '{') {
        at++;
        children = entries(depth + 1, line);
      }
      entries.add(new InfoNode(key, value, start, children));
    }
    if ((at < text.length()) != (depth > 0)) {
      throw depth > 0
          ? new Refusal(opened, "this '{' is never closed")
          : new Refusal(line, "this '}' closes nothing");
    }
    at++;
    return entries;
  }

  private String token() throws Refusal {
    StringBuilder token = new StringBuilder();
    if (peek() != '"') {
      for (; !Character.isWhitespace(peek()) && peek() != ';'; at++) {
        token.append(peek() == '\\' ? escape() : peek());
      }
      return token.toString();
    }
    // A backslash after a quoted value continues it on the next line.
    for (appendQuoted(token); skipSpace(false) && peek() == '\\'; appendQuoted(token)) {
      at++;
      if (!skipSpace(true) || peek() != '"') {
        throw new Refusal(line, "a quoted value must follow a '\\' at the end of a line");
      }
    }
    return token.toString();
  }

  private void appendQuoted(StringBuilder token) throws Refusal {
    for (at++; peek() != '"'; at++) {
      if (peek() == '\n') {
        throw new Refusal(line, "a quoted value is not closed");
      }
      token.append(peek() == '\\' ? escape() : peek());
    }
    at++;
  }

  private char escape() throws Refusal {
    at++;
    int known = ESCAPED.indexOf(peek());
    if (known < 0) {
      throw new Refusal(line, "unknown escape; a backslash is written twice, as in \\\\1");
    }
    return UNESCAPED.charAt(known);
  }

  /** Skips blanks and comments, and says whether any text is left. */
  private boolean skipSpace(boolean acrossLines) {
    for (boolean comment = false; at < text.length(); at++) {
      comment = peek() == ';' || (comment && peek() != '\n');
      if (peek() == '\n' ? !acrossLines : !comment && !Character.isWhitespace(peek())) {
        return true;
      }
      line += peek() == '\n' ? 1 : 0;
    }
    return false;
  }

  /** The end of the text reads as the end of a line. */
  private char peek() {
    return at < text.length() ? text.charAt(at) : '\n';
  }
}
