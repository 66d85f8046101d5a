package io.sigsift.bytes;

/** How a format prints a name. A name becomes text only when someone asks. */
public interface Notation {
  /** Appends the name that a decoder found in this range. */
  void append(byte[] bytes, int from, int to, Text out);

  default String print(byte[] bytes, int from, int to) {
    Text text = new Text();
    append(bytes, from, to, text);
    return text.toString();
  }
}
