package io.sigsift.ledger;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Accounts for everything that yields no record, so that nothing is skipped in silence. The reader
 * alone counts frames; any thread may report a limit.
 */
public final class Coverage {
  private final Map<String, Long> unreadable = new LinkedHashMap<>();
  private final Set<String> limits = ConcurrentHashMap.newKeySet();
  private final List<String> errors = new ArrayList<>();
  private final Ledger ledger = new Ledger();
  private final OtherTraffic otherTraffic = new OtherTraffic();
  private long frames;
  private long used;
  private long unreadableFrames;

  public Ledger ledger() {
    return ledger;
  }

  public OtherTraffic otherTraffic() {
    return otherTraffic;
  }

  /** Once the input has ended, reports any stage that cannot say what became of its bytes. */
  public void audit() {
    for (Ledger.Stage stage : ledger.unbalanced()) {
      uncheckedBecause("a fault in sigsift left bytes unaccounted for, in the stage " + stage);
    }
  }

  public void frameRead() {
    frames++;
  }

  /** Frames that turned out to carry this product's traffic. */
  public void framesUsed(long count) {
    used += count;
  }

  /** With a count of 0, the frame is already counted for another of its parts. */
  public synchronized void framesUnreadable(long count, String cause) {
    if (count == 0) {
      uncheckedBecause("part of a frame: " + cause);
      return;
    }
    unreadableFrames += count;
    unreadable.merge(cause, count, Long::sum);
  }

  /** Something other than a frame went unchecked, or a limit could have changed a verdict. */
  public void uncheckedBecause(String cause) {
    limits.add(cause);
  }

  /** An input could not be read or was not recognised. */
  public synchronized void error(String message) {
    errors.add(message);
  }

  public long frames() {
    return frames;
  }

  public long used() {
    return used;
  }

  public synchronized long unreadable() {
    return unreadableFrames;
  }

  public long unrelated() {
    return frames - used - unreadable();
  }

  /** A line for each cause. */
  public synchronized List<String> unchecked() {
    List<String> lines = new ArrayList<>();
    unreadable.forEach(
        (cause, count) -> lines.add(count + (count == 1 ? " frame: " : " frames: ") + cause));
    lines.addAll(new TreeSet<>(limits));
    return lines;
  }

  public synchronized List<String> errors() {
    return List.copyOf(errors);
  }
}
