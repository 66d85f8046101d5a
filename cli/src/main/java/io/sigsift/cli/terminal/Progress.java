package io.sigsift.cli.terminal;

import java.util.Locale;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** A bar on standard error while work goes on, if that is a terminal. */
public final class Progress implements AutoCloseable {
  private static final int WIDTH = 30;
  private static final long PERIOD_MILLIS = 250;

  private final Terminal terminal;
  private final CountDownLatch finished = new CountDownLatch(1);

  /** A negative total is unknown; {@code scale} of the counted things make one {@code unit}. */
  public Progress(
      Terminal terminal, LongSupplier total, LongSupplier done, String unit, double scale) {
    this.terminal = terminal;
    if (terminal.isInteractive()) {
      Thread thread = new Thread(() -> draw(total, done, unit, scale), "sigsift-progress");
      thread.setDaemon(true);
      thread.start();
    }
  }

  static String line(long done, long total, String unit, double scale) {
    if (total <= 0) {
      return String.format(Locale.ROOT, "%,.0f %s", (double) done / scale, unit);
    }
    double share = Math.min(1, (double) done / (double) total);
    int filled = (int) (share * WIDTH);
    return String.format(
        Locale.ROOT,
        "[%s%s] %3.0f%%  %,.0f of %,.0f %s",
        "#".repeat(filled),
        "-".repeat(WIDTH - filled),
        100 * share,
        (double) done / scale,
        (double) total / scale,
        unit);
  }

  private void draw(LongSupplier total, LongSupplier done, String unit, double scale) {
    try {
      long known = -1;
      while (!finished.await(PERIOD_MILLIS, TimeUnit.MILLISECONDS)) {
        known = known < 0 || known < done.getAsLong() ? total.getAsLong() : known;
        String line = line(done.getAsLong(), known, unit, scale);
        synchronized (this) {
          if (finished.getCount() > 0) {
            terminal.status(line);
          }
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public synchronized void close() {
    finished.countDown();
    terminal.status("");
  }
}
