package io.sigsift.spark;

import static java.util.Objects.requireNonNull;

import io.sigsift.Summary;
import java.io.IOException;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/**
 * The records of one file. The pipeline pushes and Spark pulls, so a thread and a short queue join
 * them.
 */
final class FileRecords implements Iterator<Judged> {
  private static final int QUEUED = 4096;

  /** Ends with an empty element. */
  private final BlockingQueue<Optional<Judged>> queue = new ArrayBlockingQueue<>(QUEUED);

  private final FutureTask<Boolean> reading;
  private volatile boolean abandoned;
  private @Nullable Judged next;
  private boolean ended;
  private long position;

  FileRecords(Plan plan, String file, int index) {
    reading =
        new FutureTask<>(
            () -> {
              try {
                verify(plan, file, index);
                return true;
              } finally {
                put(Optional.empty());
              }
            });
    TaskContext.get()
        .addTaskCompletionListener((TaskCompletionListener) context -> abandoned = true);
    Thread thread = new Thread(reading, "sigsift-read");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public boolean hasNext() {
    try {
      if (next == null && !ended) {
        next = queue.take().orElse(null);
        ended = next == null && reading.get();
      }
      return next != null;
    } catch (ExecutionException e) {
      throw new IllegalStateException(String.valueOf(e.getCause()), e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    }
  }

  @Override
  public Judged next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    Judged record = requireNonNull(next);
    next = null;
    return record;
  }

  private void verify(Plan plan, String file, int index) throws IOException {
    Summary summary =
        plan.session()
            .verify(
                plan.input(file).withoutKeys(),
                result -> put(Optional.of(Judged.of(result, index, position++))));
    if (!summary.errors().isEmpty()) {
      throw new IOException(summary.errors().get(0));
    }
    plan.report(file, summary.notes(), summary.unchecked());
    put(Optional.of(Judged.notesOf(plan.session())));
  }

  private void put(Optional<Judged> element) {
    try {
      while (!queue.offer(element, 1, TimeUnit.SECONDS)) {
        if (abandoned) {
          throw new CancellationException("the task has ended");
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    }
  }
}
