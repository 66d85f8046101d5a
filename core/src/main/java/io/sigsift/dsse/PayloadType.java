package io.sigsift.dsse;

import io.sigsift.bytes.NameNotation;
import io.sigsift.bytes.Text;
import java.util.function.Predicate;

/** An envelope's name is its payload type, which may be any text. */
enum PayloadType implements NameNotation {
  NOTATION;

  @Override
  public void append(byte[] bytes, int from, int to, Text out) {
    out.append(bytes, from, to);
  }

  @Override
  public Predicate<String> under(String prefix) {
    return type -> type.startsWith(prefix);
  }

  @Override
  public Predicate<String> exactly(String wanted) {
    return wanted::equals;
  }
}
