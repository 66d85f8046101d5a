package io.sigsift.capture;

import io.sigsift.message.Origin;
import java.io.Serializable;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * What reading one file by itself has shown: enough to tell whether it bears on its neighbours.
 *
 * @param label its name
 * @param content what it holds
 * @param frames the times of its first and its last frame; null if it has none
 * @param copyable the earliest and latest time of the packets that another interface's copy would
 *     be matched with; null if it has none
 * @param copyableNanos the capture time that passed from the first of those to the last
 * @param packets how many it has
 */
public record Outline(
    String label,
    Content content,
    @Nullable Span frames,
    @Nullable Span copyable,
    long copyableNanos,
    long packets)
    implements Serializable {

  /**
   * An empty file leaves the connections of a capture open, and any other that is none ends them.
   */
  public enum Content {
    NOTHING,
    CAPTURE,
    OTHER
  }

  /** Two times, either of which may be {@link Origin#NO_TIME}. */
  public record Span(long fromNanos, long toNanos) implements Serializable {}

  /** Is told of each packet of a file. */
  public static final class Tally {
    private long packets;
    private long earliest = Long.MAX_VALUE;
    private long latest = Long.MIN_VALUE;
    private long firstElapsed = -1;
    private long lastElapsed = -1;

    public void add(Origin origin) {
      packets++;
      if (origin.transmission != 0) {
        earliest = Math.min(earliest, origin.timeNanos);
        latest = Math.max(latest, origin.timeNanos);
        firstElapsed = firstElapsed < 0 ? origin.elapsedNanos : firstElapsed;
        lastElapsed = origin.elapsedNanos;
      }
    }

    Outline of(String label, Content content, @Nullable Span frames) {
      Span copyable = earliest <= latest ? new Span(earliest, latest) : null;
      return new Outline(label, content, frames, copyable, lastElapsed - firstElapsed, packets);
    }
  }

  /** As {@link Rotation} orders captures. */
  OptionalLong firstTime() {
    return content != Content.CAPTURE
        ? OptionalLong.empty()
        : OptionalLong.of(
            frames == null || frames.fromNanos == Origin.NO_TIME
                ? Long.MAX_VALUE
                : frames.fromNanos);
  }
}
