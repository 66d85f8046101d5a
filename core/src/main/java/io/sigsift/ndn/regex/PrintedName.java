package io.sigsift.ndn.regex;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.bytes.Text;
import io.sigsift.wire.Name;

/**
 * A name whose components are printed once, however many expressions look at them. One thread owns
 * it.
 */
public final class PrintedName {
  public final Name name;

  private final Text text = new Text();
  private final int[] ends;
  private int printed;

  public PrintedName(Name name) {
    this.name = name;
    this.ends = new int[name.size() + 1];
  }

  int size() {
    return name.size();
  }

  /** Whether a component prints as this text, in which a zero stands for any character. */
  boolean is(int index, byte[] pattern) {
    printUpTo(index);
    if (ends[index + 1] - ends[index] != pattern.length) {
      return false;
    }
    for (int i = 0; i < pattern.length; i++) {
      if (pattern[i] != 0 && pattern[i] != text.array()[ends[index] + i]) {
        return false;
      }
    }
    return true;
  }

  int length(int index) {
    printUpTo(index);
    return ends[index + 1] - ends[index];
  }

  String component(int index) {
    printUpTo(index);
    return new String(text.array(), ends[index], ends[index + 1] - ends[index], US_ASCII);
  }

  private void printUpTo(int index) {
    for (; printed <= index; printed++) {
      name.print(printed, text);
      ends[printed + 1] = text.length();
    }
  }
}
