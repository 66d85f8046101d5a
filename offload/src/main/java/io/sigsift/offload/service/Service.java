package io.sigsift.offload.service;

import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.Future;
import io.sigsift.Session;
import io.sigsift.Verifier;
import io.sigsift.offload.dispatch.Dispatcher;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/** What the verdict service and the guard share: the event loop, reloading, and an orderly end. */
public abstract class Service implements AutoCloseable {
  /** The input that records and learnt certificates name, unless a link has a name. */
  public static final String LIVE = "live";

  private static final long DRAIN_SECONDS = 8;

  /** A loop that has not turned for this long is stuck. */
  private static final long STUCK_SECONDS = 10;

  public final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("sigsift-net", true), NioIoHandler.newFactory());
  public final EventLoop loop = group.next();
  public final Metrics metrics;

  /** It outlives reloads, or each would open the door to replays. */
  public final Session session;

  public final Dispatcher dispatcher;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private volatile boolean listening;
  private volatile boolean stopping;

  protected Service(Verifier verifier, Map<String, Verifier> byLabel) {
    session = verifier.open(byLabel, Session.Mode.RESTARTED, Session.Mode.DEFERRED_REPLAY);
    metrics = new Metrics(session::counters);
    dispatcher = new Dispatcher(loop, session, verifier.threads(), this::endRound, this::fail);
  }

  protected final void nowListening(boolean everywhere) {
    listening = everywhere;
  }

  /** Ends the service with an error. Any thread may call it. */
  public final void fail(Throwable fault) {
    ended.completeExceptionally(fault);
  }

  /** Runs a task on the loop after a while. Netty would only log its fault, and go on. */
  public final Future<?> later(long millis, Runnable task) {
    return loop.schedule(
        () -> {
          try {
            task.run();
          } catch (RuntimeException | Error fault) {
            fail(fault);
          }
        },
        millis,
        TimeUnit.MILLISECONDS);
  }

  /** A socket's failure concerns only that socket. Any other leaves the service in doubt. */
  public final void caught(Throwable cause) {
    if (!(cause instanceof IOException)) {
      fail(cause);
    }
  }

  /** Has the loop do something, and waits for it. */
  protected final <T> T onLoop(Callable<T> task) throws IOException {
    Future<T> done = loop.submit(task).awaitUninterruptibly();
    if (done.cause() instanceof IOException failure) {
      throw failure;
    }
    return done.syncUninterruptibly().getNow();
  }

  /** Serves {@code /metrics}, {@code /healthz} and {@code /readyz} until the result is closed. */
  public final Closeable serveStatus(InetSocketAddress address) throws IOException {
    AtomicLong turned = new AtomicLong(System.nanoTime());
    loop.scheduleWithFixedDelay(() -> turned.set(System.nanoTime()), 1, 1, TimeUnit.SECONDS);
    BooleanSupplier healthy =
        () ->
            !ended.isCompletedExceptionally()
                && System.nanoTime() - turned.get() < TimeUnit.SECONDS.toNanos(STUCK_SECONDS);
    StatusServer server =
        new StatusServer(
            metrics.registry, healthy, () -> listening && !stopping && healthy.getAsBoolean());
    server.listen(new Address("tcp", address));
    return server;
  }

  /** Runs on the loop after each round of verdicts. */
  protected abstract void afterRound();

  /** Runs on the loop when new keys are in force. */
  protected void afterReload() {}

  /** Takes no more work. */
  protected abstract void stopTaking();

  /** Whether all that was taken has been answered. */
  protected abstract boolean isDrained();

  public final Metrics metrics() {
    return metrics;
  }

  /** The limits reached so far that could have changed a verdict. */
  public final List<String> unchecked() {
    return session.unchecked();
  }

  /**
   * Returns once the new keys and policy decide every packet. Chains are built on the caller's
   * thread.
   */
  protected final synchronized void reload(Verifier verifier, Map<String, Verifier> byLabel) {
    session.reload(verifier, byLabel);
    CompletableFuture<Void> inForce = new CompletableFuture<>();
    loop.execute(
        () ->
            dispatcher.afterRunning(
                () -> {
                  afterReload();
                  inForce.complete(null);
                }));
    CompletableFuture.anyOf(inForce, ended).join();
    metrics.reloaded(true);
  }

  /** Answers what was accepted, then lets {@link #await} return. Any thread may call it. */
  public final void stop() {
    ended.completeOnTimeout(null, DRAIN_SECONDS, TimeUnit.SECONDS);
    if (!loop.isShuttingDown()) {
      later(
          0,
          () -> {
            if (!stopping) {
              stopping = true;
              stopTaking();
              endRound();
            }
          });
    }
  }

  /** Returns after {@link #stop}, or throws the fault that ended the service. */
  public final void await() throws IOException {
    try {
      while (true) {
        try {
          ended.get(1, TimeUnit.SECONDS);
          return;
        } catch (TimeoutException stillRunning) {
          // A thread that dies for lack of memory may be unable to say so.
          if (loop.isShuttingDown()) {
            throw new IllegalStateException("the network thread has died", stillRunning);
          }
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    } catch (ExecutionException e) {
      if (e.getCause() instanceof UncheckedIOException failure) {
        throw failure;
      }
      throw new IllegalStateException("the service failed: " + e.getCause(), e.getCause());
    }
  }

  @Override
  public void close() throws IOException {
    dispatcher.close();
    group
        .shutdownGracefully(0, 2, TimeUnit.SECONDS)
        .awaitUninterruptibly(DRAIN_SECONDS, TimeUnit.SECONDS);
    session.close();
  }

  public final boolean isStopping() {
    return stopping;
  }

  public final void endRound() {
    afterRound();
    metrics.queued.lazySet(dispatcher.size());
    if (stopping && dispatcher.size() == 0 && isDrained()) {
      ended.complete(null);
    }
  }
}
