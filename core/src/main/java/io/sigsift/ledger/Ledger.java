package io.sigsift.ledger;

import java.util.Arrays;
import java.util.List;

/**
 * Counts the bytes that each stage of reading takes in, and what becomes of them. The two are
 * counted in different places, so a stage that loses bytes leaves a difference, which fails the
 * run. One reader writes it.
 */
public final class Ledger {
  /** The stages that cut bytes apart or put them together. */
  public enum Stage {
    /** IP, NDNLPv2 and 802.11 fragments. */
    FRAGMENTS,
    /** TCP segments, until they are in order. */
    SEGMENTS,
    /** A TCP stream or a file, until it is cut into messages. */
    STREAM,
    /** The payload of WebSocket frames, until it makes a message. */
    WEBSOCKET,
    /** The payload of a datagram, a frame or a WebSocket message. */
    DATAGRAM
  }

  /** What becomes of a byte. The first three are the rule, and the others its only exceptions. */
  public enum Fate {
    /** It went to the next stage. */
    HANDED_ON,
    /** It was compared with a byte that went there, and is equal. */
    RESENT,
    /** A failing record covers it, or a line that says what went unchecked. */
    REPORTED,
    /** It ends a packet that began before the capture, and no whole packet lies around it. */
    TAIL,
    /** It fills a frame up, or keeps a link alive. */
    PADDING,
    /** It is other traffic, on ports that are not ours, and no packet was found in it. */
    UNRELATED
  }

  private static final int FATES = Fate.values().length;

  private final long[] taken = new long[Stage.values().length];
  private final long[] settled = new long[taken.length * FATES];

  public void take(Stage stage, long bytes) {
    taken[stage.ordinal()] += bytes;
  }

  public void settle(Stage stage, Fate fate, long bytes) {
    settled[stage.ordinal() * FATES + fate.ordinal()] += bytes;
  }

  public long taken(Stage stage) {
    return taken[stage.ordinal()];
  }

  public long settled(Stage stage, Fate fate) {
    return settled[stage.ordinal() * FATES + fate.ordinal()];
  }

  /** The stages whose sums differ. Once the input has ended there must be none. */
  public List<Stage> unbalanced() {
    return Arrays.stream(Stage.values())
        .filter(
            stage ->
                taken(stage)
                    != Arrays.stream(Fate.values()).mapToLong(fate -> settled(stage, fate)).sum())
        .toList();
  }
}
