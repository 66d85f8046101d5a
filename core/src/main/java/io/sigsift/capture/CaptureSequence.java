package io.sigsift.capture;

import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.Limits;
import io.sigsift.ledger.OtherTraffic;
import io.sigsift.link.Dissector;
import io.sigsift.link.Frame;
import io.sigsift.message.Origin;
import io.sigsift.message.Protocol;
import io.sigsift.transport.Framing;
import io.sigsift.transport.InOrder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes the frames of one capture file after another: numbers them, keeps the time, and says
 * whether a file takes up the connections of the one before.
 */
final class CaptureSequence implements Frame.Sink {
  /** Pieces are looked at this often, to see whether they have waited too long. */
  private static final long TICK_NANOS = 10_000_000L;

  /** More than the interfaces of one file. */
  static final int INTERFACES_PER_FILE = 1 << 16;

  private final Origin where = new Origin();
  private final CaptureClock clock = new CaptureClock();
  private final Dissector dissector;
  private final List<Protocol> protocols;
  private final InOrder order;
  private final Coverage coverage;
  private final boolean live;

  private boolean rotated;
  private boolean fileBegins;

  /** Whether reassembly holds what a further capture could continue. */
  private boolean open;

  /** The times of the last file's first frame, and of the last frame. */
  private long firstNanos = Origin.NO_TIME;

  private long lastNanos = Origin.NO_TIME;
  private long tickNanos;

  /** The framing's sink must be {@code order}. */
  CaptureSequence(Framing framing, InOrder order, boolean live) {
    this.dissector = new Dissector(framing, live);
    this.protocols = List.of(framing.protocols());
    this.order = order;
    this.coverage = framing.coverage();
    this.live = live;
  }

  /** A file follows, which {@code continues} the last if both are of one rotated capture. */
  void nextFile(String label, boolean continues) {
    where.input = label;
    where.frame = 0;
    // A file without frames leaves the question to the next.
    rotated = continues && (rotated || !fileBegins);
    fileBegins = true;
  }

  /** Whether a file that starts now comes closely after a frame. */
  static boolean follows(long lastNanos, long nowNanos) {
    return areTimes(lastNanos, nowNanos)
        && nowNanos >= lastNanos
        && nowNanos - lastNanos <= Limits.REASSEMBLY_NANOS;
  }

  /** Whether a file that starts now was taken at the same time as one with these frames. */
  static boolean overlaps(long firstNanos, long lastNanos, long nowNanos) {
    return areTimes(lastNanos, nowNanos)
        && nowNanos < lastNanos
        && firstNanos - nowNanos <= Limits.REASSEMBLY_NANOS;
  }

  private static boolean areTimes(long one, long other) {
    return one != Origin.NO_TIME && other != Origin.NO_TIME;
  }

  /** Numbers interfaces from here on, as if the files of earlier shares had been read. */
  void startAtInterface(int first) {
    where.captureInterface = first;
  }

  /** The times of the last capture; null if it had no frame. */
  Outline.@Nullable Span frames() {
    return fileBegins ? null : new Outline.Span(firstNanos, lastNanos);
  }

  /** Reports what still waits for pieces. */
  void finish() {
    dissector.expire(Long.MAX_VALUE);
    order.release(Long.MAX_VALUE);
    open = false;
  }

  @Override
  public void frame(Frame frame) {
    count();
    if (fileBegins) {
      begin(frame.timeNanos);
    }
    lastNanos = frame.timeNanos;
    where.elapsedNanos = clock.advance(frame.timeNanos);
    if (where.elapsedNanos - tickNanos >= TICK_NANOS) {
      tickNanos = where.elapsedNanos;
      dissector.expire(tickNanos);
      keepOrder();
    }
    dissector.dissect(where, frame);
    keepOrder();
    if (frame.cutShort) {
      coverage.uncheckedBecause(
          where.input + ": frame " + where.frame + " is longer than the rest of the file");
    }
  }

  @Override
  public List<Protocol> protocols() {
    return protocols;
  }

  @Override
  public void unreadable(String cause) {
    count();
    coverage.framesUnreadable(1, cause);
  }

  @Override
  public void other() {
    count();
    coverage.otherTraffic().add(OtherTraffic.Kind.of("blocks that are no packets"), 1);
  }

  @Override
  public void passedOver(String what, byte[] bytes, int from, int to) {
    dissector.expectNoPacket(what, bytes, from, to);
  }

  @Override
  public void unchecked(String cause) {
    coverage.uncheckedBecause(cause);
  }

  /** Outside a rotated capture, a file continues the last only if it follows closely. */
  private void begin(long nowNanos) {
    boolean follows = follows(lastNanos, nowNanos);
    if (!open || !(rotated || follows)) {
      finish();
      dissector.begin(nowNanos);
      // One interface cannot have taken two files at the same time.
      if (overlaps(firstNanos, lastNanos, nowNanos)) {
        where.captureInterface += INTERFACES_PER_FILE;
      }
    }
    if (!follows) {
      clock.step(nowNanos);
    }
    firstNanos = nowNanos;
    fileBegins = false;
    open = true;
  }

  /** Live records are worth more now than in order. */
  private void keepOrder() {
    if (!live) {
      do {
        order.release(dissector.horizon());
      } while (order.isFull() && dissector.giveWay());
    }
  }

  private void count() {
    where.frame++;
    where.serial++;
    coverage.frameRead();
  }
}
