package io.sigsift.capture;

import io.sigsift.packet.Origin;

/** A format that comes in text files rather than on a link. */
public interface TextFormat {
  /**
   * Whether a file that starts with this text is of the format; {@code longer} if no more is looked
   * at.
   */
  boolean recognises(String head, boolean longer);

  /** Hands on everything in a file, which is in UTF-8. */
  void read(Origin file, ByteSource text);
}
