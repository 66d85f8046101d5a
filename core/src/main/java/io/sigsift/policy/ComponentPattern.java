package io.sigsift.policy;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** The expression between {@code <} and {@code >}. RE2 runs it, in time linear in the component. */
final class ComponentPattern {
  private static final int MAX_REPEATS = 10_000;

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

  boolean matches(PrintedName name, int index) {
    return any || (plain != null ? name.is(index, plain) : pattern.matches(name.component(index)));
  }

  /** What a pair of parentheses captured in a component; null if it took no part. */
  @Nullable String capture(PrintedName name, int index, int group) {
    Matcher matcher = pattern.matcher(name.component(index));
    return matcher.matches() ? matcher.group(group) : null;
  }
}
