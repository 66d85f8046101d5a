package io.sigsift.ndn.regex;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** The expression between {@code <} and {@code >}. RE2 runs it, in time linear in the component. */
final class ComponentPattern {
  private static final int MAX_REPEATS = 10_000;

  private static final int CHARACTERS_PER_STEP = 16;

  /** An escape, a class, or the start of a group that is not plain. */
  private static final java.util.regex.Pattern SYNTAX =
      java.util.regex.Pattern.compile("\\\\x\\{?|\\\\.|\\[\\^?]|\\(\\?.|\\{,");

  /** Those of them that RE2 and ECMAScript read alike. */
  private static final java.util.regex.Pattern SHARED_SYNTAX =
      java.util.regex.Pattern.compile("\\\\[dDwWsSbBtnrfvx\\W_]|\\(\\?:");

  static {
    // RE2/J has no module name, and requiring it by its file's name would make every user's build
    // warn.
    try {
      ComponentPattern.class
          .getModule()
          .addReads(Class.forName("com.google.re2j.Pattern").getModule());
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException("a validator configuration needs com.google.re2j:re2j", e);
    }
  }

  private final String expression;
  private final Pattern pattern;
  private final boolean any;

  /** The expression if it is plain text and dots, as nearly all are, with a zero for each dot. */
  private final byte @Nullable [] plain;

  ComponentPattern(String expression) {
    // RE2 writes counted repeats out, so nested ones multiply.
    long repeats = 1;
    for (Matcher count = Pattern.compile("(\\d{1,9}),?}").matcher(expression);
        count.find() && repeats <= MAX_REPEATS; ) {
      repeats *= Math.max(1, Long.parseLong(count.group(1)));
    }
    if (repeats > MAX_REPEATS || expression.length() > 1000) {
      throw new IllegalArgumentException("<" + expression + "> is too large");
    }
    for (java.util.regex.Matcher syntax = SYNTAX.matcher(expression); syntax.find(); ) {
      if (!SHARED_SYNTAX.matcher(syntax.group()).matches()) {
        throw new IllegalArgumentException(
            "<" + expression + "> is not supported: it holds " + syntax.group());
      }
    }
    this.expression = expression;
    try {
      pattern = Pattern.compile(expression);
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException(
          "<" + expression + "> is not supported: " + e.getDescription(), e);
    }
    any = expression.isEmpty() || expression.equals(".*");
    plain =
        expression.matches("[\\w%=~.-]+") ? expression.replace('.', '\0').getBytes(US_ASCII) : null;
  }

  int groups() {
    return pattern.groupCount();
  }

  /** Refuses a capture that lies in a repeat, for which engines keep different repetitions. */
  void requireSameCapture(int group) {
    Deque<Integer> open = new ArrayDeque<>();
    String bare = expression.replaceAll("\\\\.", "x").replaceAll("\\[(\\[:\\w+:]|[^]])*]", "x");
    int groups = 0;
    for (int at = 0; at < bare.length(); at++) {
      if (bare.charAt(at) == '(') {
        open.push(groups + 1);
        groups += bare.startsWith("?", at + 1) ? 0 : 1;
      } else if (bare.charAt(at) == ')'
          && open.pop() <= group
          && group <= groups
          && bare.substring(at + 1).matches("[*+{].*")) {
        throw new IllegalArgumentException(
            "a capture that is repeated inside <" + expression + "> is not supported");
      }
    }
  }

  boolean matchesAll() {
    return any;
  }

  /** The steps that {@link #matches} counts for. */
  int cost(PrintedName name, int index) {
    return any || plain != null ? 1 : 1 + name.length(index) / CHARACTERS_PER_STEP;
  }

  boolean matches(PrintedName name, int index) {
    return any || (plain != null ? name.is(index, plain) : pattern.matches(name.component(index)));
  }

  /** What a pair of parentheses captured in a component; null if it took no part. */
  @Nullable String capture(PrintedName name, int index, int group) {
    Matcher matcher = pattern.matcher(name.component(index));
    return matcher.matches() ? matcher.group(group) : null;
  }
}
