package io.sigsift.capture;

import io.sigsift.message.Origin;

/** A format that comes in text files rather than on a link. */
public interface TextFormat {
  /**
   * Whether a file that starts with this text is of the format; {@code longer} if no more is looked
   * at.
   */
  boolean recognises(String head, boolean longer);

  /** Hands on everything in a file, which is in UTF-8. */
  void read(Origin file, ByteSource text);

  /**
   * Hands on bytes that come by themselves as exactly one message, if they look like the format's.
   */
  boolean readOne(Origin origin, byte[] bytes, int from, int to);
}
