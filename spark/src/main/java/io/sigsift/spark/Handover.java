package io.sigsift.spark;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskKilledException;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** The pipeline pushes and Spark pulls, so a thread and a short queue join them. */
final class Handover implements Iterator<Parcel> {
  private static final int QUEUED = 8;

  /** The work of one task. */
  interface Producer {
    void run(Consumer<Parcel> out) throws IOException;
  }

  private static final Parcel END = Parcel.ofRows(new byte[0]);

  private final BlockingQueue<Parcel> queue = new ArrayBlockingQueue<>(QUEUED);

  private final TaskContext task = TaskContext.get();
  private final FutureTask<Boolean> producing;
  private @Nullable Parcel next;
  private boolean ended;

  Handover(Producer producer) {
    producing =
        new FutureTask<>(
            () -> {
              try {
                producer.run(this::put);
                return true;
              } finally {
                put(END);
              }
            });
    task.addTaskCompletionListener((TaskCompletionListener) done -> producing.cancel(true));
    Thread thread = new Thread(producing, "sigsift-read");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public boolean hasNext() {
    try {
      while (next == null && !ended) {
        if (task.isInterrupted()) {
          throw new TaskKilledException();
        }
        Parcel element = queue.poll(1, TimeUnit.SECONDS);
        ended = END.equals(element) && producing.get();
        next = ended ? null : element;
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
  public Parcel next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    Parcel parcel = requireNonNull(next);
    next = null;
    return parcel;
  }

  private void put(Parcel element) {
    try {
      while (!queue.offer(element, 1, TimeUnit.SECONDS)) {
        if (task.isCompleted()) {
          throw new CancellationException("the task has ended");
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    }
  }
}
