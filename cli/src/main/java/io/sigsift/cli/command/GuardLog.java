package io.sigsift.cli.command;

import io.sigsift.Result;
import io.sigsift.cli.record.RecordWriter;
import io.sigsift.cli.summary.SummaryText;
import io.sigsift.cli.terminal.Terminal;
import io.sigsift.offload.guard.Guard;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Writes the guard's reports on a thread of its own, so that a slow reader never holds up traffic.
 */
final class GuardLog implements Guard.Log, AutoCloseable {
  private static final int BACKLOG = 1024;

  private static final long BACKLOG_BYTES = 4 << 20;

  private final AtomicLong waitingBytes = new AtomicLong();
  private final AtomicLong missed = new AtomicLong();
  private final AtomicLong missedAndReported = new AtomicLong();
  private final ExecutorService thread =
      new ThreadPoolExecutor(1, 1, 0, TimeUnit.SECONDS, new ArrayBlockingQueue<>(BACKLOG));
  private final Terminal terminal;
  private final RecordWriter writer;

  GuardLog(Terminal terminal, RecordWriter writer) {
    this.terminal = terminal;
    this.writer = writer;
  }

  @Override
  public void refused(Result result, Instant arrived, int bytes) {
    enqueue(
        bytes,
        () -> {
          writer.write(result, arrived);
          writer.idle();
          reportMissed();
        });
  }

  @Override
  public void warning(String message) {
    enqueue(message.length(), () -> terminal.warning(message));
  }

  @Override
  public long missed() {
    return missed.get();
  }

  @Override
  public void close() {
    thread.shutdown();
    try {
      if (!thread.awaitTermination(1, TimeUnit.SECONDS)) {
        missed.addAndGet(thread.shutdownNow().size());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    reportMissed();
  }

  /** Guarding matters more than its log, so what cannot be written is only counted. */
  private void enqueue(int bytes, Runnable report) {
    try {
      if (waitingBytes.addAndGet(bytes) <= BACKLOG_BYTES) {
        thread.execute(() -> write(bytes, report));
        return;
      }
    } catch (RejectedExecutionException full) {
      // Counted below.
    }
    waitingBytes.addAndGet(-bytes);
    missed.incrementAndGet();
  }

  private void write(int bytes, Runnable report) {
    try {
      report.run();
    } catch (Terminal.ClosedPipe | UncheckedIOException e) {
      missed.incrementAndGet();
    } finally {
      waitingBytes.addAndGet(-bytes);
    }
  }

  private void reportMissed() {
    long all = missed.get();
    long count = all - missedAndReported.getAndSet(all);
    if (count > 0) {
      terminal.warning(
          SummaryText.plural(count, "report")
              + " could not be written; the metrics count them all");
    }
  }
}
