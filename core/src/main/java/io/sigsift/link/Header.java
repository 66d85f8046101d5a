package io.sigsift.link;

/** Reads one header of a frame, and gives what follows it back to the dissector. */
interface Header {
  /**
   * The capture has the frame up to {@code to}; {@link Dissector#uncaptured} says what it lacks.
   */
  void read(Dissector frame, byte[] bytes, int from, int to);

  /** A header that only its port announces, and that must therefore prove itself. */
  interface Tunnel {
    /** Says whether the bytes were of this tunnel; if not, it has changed nothing. */
    boolean read(Dissector frame, byte[] bytes, int from, int to);
  }
}
