package io.sigsift.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.ndn.Name;
import io.sigsift.ndn.TlvWriter;
import io.sigsift.ndn.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An NDN regular expression. It backtracks, to capture greedily as ndn-cxx does, but never tries
 * one choice twice at one component, so its time is at most the name's length times its own.
 */
final class NameRegex {
  private static final Pattern REFERENCE = Pattern.compile("\\\\(\\d{1,4})|<([^>]*)>");

  private final RegexCompiler.Step[] program;
  private final List<RegexCompiler.Capture> captures;

  /** What every match must take, in order. Most names fail on these, which needs no search. */
  private final List<RegexCompiler.Take> required = new ArrayList<>();

  private final boolean openStart;
  private final boolean openEnd;

  /**
   * Throws IllegalArgumentException with the cause if the expression is broken or not supported.
   */
  NameRegex(String source) {
    openStart = !source.startsWith("^");
    openEnd = !source.endsWith("$");
    RegexCompiler compiler =
        new RegexCompiler(source.substring(openStart ? 0 : 1, source.length() - (openEnd ? 0 : 1)));
    program = compiler.compile().toArray(RegexCompiler.Step[]::new);
    captures = compiler.captures;
    for (int at = 0;
        at < program.length;
        at += program[at] instanceof RegexCompiler.Fork fork ? fork.target() : 1) {
      if (program[at] instanceof RegexCompiler.Take take && !take.negated()) {
        required.add(take);
      }
    }
  }

  boolean matches(PrintedName name) {
    return match(name) != null;
  }

  /**
   * The function that joins captures as in {@code \2\1}; it gives null for a name that does not
   * match.
   */
  Function<PrintedName, @Nullable Name> expansion(String references) {
    List<BiFunction<PrintedName, int[], byte[]>> parts = new ArrayList<>();
    Matcher reference = REFERENCE.matcher(references);
    for (int at = 0; at < references.length(); at = reference.end()) {
      if (!reference.region(at, references.length()).lookingAt()
          || (reference.group(1) != null
              && Integer.parseInt(reference.group(1)) >= captures.size())) {
        throw new IllegalArgumentException(
            "'" + references.substring(at) + "' names no capture of the expression");
      }
      byte[] literal = reference.group(1) == null ? generic(reference.group(2)) : null;
      int capture = literal == null ? Integer.parseInt(reference.group(1)) : 0;
      parts.add((name, marks) -> literal != null ? literal : captured(capture, name, marks));
    }
    return name -> {
      int[] marks = match(name);
      if (marks == null) {
        return null;
      }
      TlvWriter joined = new TlvWriter();
      parts.forEach(part -> joined.addEncoded(part.apply(name, marks)));
      return Name.of(joined.toByteArray());
    };
  }

  private byte[] captured(int number, PrintedName name, int[] marks) {
    RegexCompiler.Capture capture = captures.get(number);
    int start = marks[2 * number];
    if (number == 0 || start < 0) {
      return number == 0 ? name.name.encoded() : new byte[0];
    }
    ComponentPattern pattern = capture.pattern();
    return pattern == null
        ? name.name.slice(start, marks[2 * number + 1]).encoded()
        : generic(Objects.requireNonNullElse(pattern.capture(name, start, capture.group()), ""));
  }

  private static byte[] generic(String text) {
    return TlvWriter.element(Types.GENERIC, text.getBytes(UTF_8));
  }

  /** With an open start, ndn-cxx tries the name's start and then the latest place first. */
  private int @Nullable [] match(PrintedName name) {
    int forced = 0;
    for (;
        !openStart
            && forced < program.length
            && program[forced] instanceof RegexCompiler.Take take
            && !take.negated();
        forced++) {
      if (!takes(take, name, forced)) {
        return null;
      }
    }
    for (int i = forced, index = forced; i < required.size(); index++) {
      if (index == name.size()) {
        return null;
      }
      i += takes(required.get(i), name, index) ? 1 : 0;
    }
    Search search = new Search(name);
    boolean found = search.from(forced, forced);
    for (int start = name.size(); openStart && !found && start > 0; start--) {
      found = search.from(0, start);
    }
    return found ? search.marks : null;
  }

  private static boolean takes(RegexCompiler.Take take, PrintedName name, int index) {
    if (index == name.size()) {
      return false;
    }
    for (int i = 0; i < take.set().size(); i++) {
      if (take.set().get(i).matches(name, index)) {
        return !take.negated();
      }
    }
    return take.negated();
  }

  private final class Search {
    final int[] marks = new int[2 * captures.size()];

    private final PrintedName name;
    private final long[] tried;

    /**
     * Pairs: a step and position to resume at, or the complement of a slot and its earlier mark.
     */
    private int[] stack = new int[16];

    private int top;

    Search(PrintedName name) {
      this.name = name;
      this.tried = new long[program.length * (name.size() + 1) / Long.SIZE + 1];
      Arrays.fill(marks, -1);
    }

    boolean from(int step, int position) {
      push(step, position);
      while (top > 0) {
        top -= 2;
        if (stack[top] < 0) {
          marks[~stack[top]] = stack[top + 1];
        } else if (run(stack[top], stack[top + 1])) {
          return true;
        }
      }
      return false;
    }

    private boolean run(int firstStep, int firstPosition) {
      int position = firstPosition;
      for (int at = firstStep; at < program.length; at++) {
        int state = position * program.length + at;
        if ((tried[state / Long.SIZE] >>> state & 1) != 0) {
          return false;
        }
        tried[state / Long.SIZE] |= 1L << state;
        RegexCompiler.Step step = program[at];
        if (step instanceof RegexCompiler.Take take) {
          if (!takes(take, name, position++)) {
            return false;
          }
        } else if (step instanceof RegexCompiler.Fork fork) {
          push(at + fork.target(), position);
        } else if (step instanceof RegexCompiler.Jump jump) {
          at += jump.target() - 1;
        } else if (step instanceof RegexCompiler.Mark mark) {
          push(~mark.slot(), marks[mark.slot()]);
          marks[mark.slot()] = position;
        }
      }
      return openEnd || position == name.size();
    }

    private void push(int first, int second) {
      stack = top == stack.length ? Arrays.copyOf(stack, 2 * top) : stack;
      stack[top++] = first;
      stack[top++] = second;
    }
  }
}
