package io.sigsift.policy;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns an NDN regular expression into the program that {@link NameRegex} runs. */
final class RegexCompiler {
  private static final int MAX_STEPS = 5000;
  private static final int MAX_DEPTH = 50;
  private static final Pattern REPEAT =
      Pattern.compile("[*+?]|\\{(\\d{1,4})}|\\{(\\d{0,4}),(\\d{0,4})}");

  /** One instruction. Targets are relative, so that a piece of program can be copied. */
  sealed interface Step {}

  /** Takes one component that is in the set, or that is not. */
  record Take(List<ComponentPattern> set, boolean negated) implements Step {}

  /** Goes on, and if that fails, goes to the target instead. */
  record Fork(int target) implements Step {}

  record Jump(int target) implements Step {}

  /** Notes the position in a slot; capture n has the slots 2n and 2n + 1. */
  record Mark(int slot) implements Step {}

  /** A capture of whole components if there is no pattern, else a group inside one component. */
  record Capture(@Nullable ComponentPattern pattern, int group) {}

  final List<Capture> captures = new ArrayList<>(List.of(new Capture(null, 0)));

  private final String source;
  private int at;

  RegexCompiler(String source) {
    this.source = source;
  }

  List<Step> compile() {
    List<Step> program = sequence(0);
    if (at < source.length()) {
      throw new IllegalArgumentException("a ')' closes nothing");
    }
    return program;
  }

  private List<Step> sequence(int depth) {
    List<Step> program = new ArrayList<>();
    while (at < source.length() && source.charAt(at) != ')') {
      repeat(atom(depth), program);
    }
    return program;
  }

  private List<Step> atom(int depth) {
    List<Step> steps = new ArrayList<>();
    if (depth < MAX_DEPTH && accept('(')) {
      int capture = captures.size();
      captures.add(new Capture(null, 0));
      steps.add(new Mark(2 * capture));
      steps.addAll(sequence(depth + 1));
      expect(')');
      steps.add(new Mark(2 * capture + 1));
      return steps;
    }
    boolean bracketed = accept('[');
    boolean negated = bracketed && accept('^');
    List<ComponentPattern> set = new ArrayList<>();
    do {
      ComponentPattern pattern = component();
      set.add(pattern);
      for (int group = 1; group <= pattern.groups(); group++) {
        steps.add(new Mark(2 * captures.size()));
        captures.add(new Capture(pattern, group));
      }
    } while (bracketed && !accept(']'));
    steps.add(new Take(set, negated));
    return steps;
  }

  private ComponentPattern component() {
    expect('<');
    int end = source.indexOf('>', at);
    if (end < 0) {
      throw new IllegalArgumentException("a '<' is never closed");
    }
    ComponentPattern pattern = new ComponentPattern(source.substring(at, end));
    at = end + 1;
    return pattern;
  }

  private void repeat(List<Step> body, List<Step> program) {
    Matcher repeat = REPEAT.matcher(source).region(at, source.length());
    int least = 1;
    int most = 1;
    if (repeat.lookingAt()) {
      at = repeat.end();
      String low =
          repeat.group(1) != null
              ? repeat.group(1)
              : repeat.group(2) != null
                  ? "0" + repeat.group(2)
                  : repeat.group().equals("+") ? "1" : "0";
      String high =
          repeat.group(1) != null
              ? low
              : repeat.group(3) != null ? repeat.group(3) : repeat.group().equals("?") ? "1" : "";
      least = Integer.parseInt(low);
      most = high.isEmpty() ? -1 : Integer.parseInt(high);
    }
    if (most >= 0 && most < least) {
      throw new IllegalArgumentException(repeat.group() + " counts backwards");
    }
    if (program.size() + (body.size() + 2L) * (Math.max(least, most) + 1L) > MAX_STEPS) {
      throw new IllegalArgumentException("it is too large");
    }
    for (int i = 0; i < least; i++) {
      program.addAll(body);
    }
    for (int left = most - least; left > 0; left--) {
      program.add(new Fork(left * (body.size() + 1)));
      program.addAll(body);
    }
    if (most < 0) {
      program.add(new Fork(body.size() + 2));
      program.addAll(body);
      program.add(new Jump(-body.size() - 1));
    }
  }

  private boolean accept(char wanted) {
    boolean found = at < source.length() && source.charAt(at) == wanted;
    at += found ? 1 : 0;
    return found;
  }

  private void expect(char wanted) {
    if (!accept(wanted)) {
      throw new IllegalArgumentException(
          "'"
              + wanted
              + "' is expected "
              + (at < source.length() ? "before '" + source.substring(at) + "'" : "at its end"));
    }
  }
}
