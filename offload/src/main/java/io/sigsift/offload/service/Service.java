package io.sigsift.offload.service;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.sigsift.Session;
import io.sigsift.Verifier;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/** What the verdict service and the guard share: the event loop, reloading, and an orderly end. */
public abstract class Service implements AutoCloseable {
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

  protected Service(Verifier verifier, Session.Mode... modes) {
    session = verifier.open(modes);
    metrics = new Metrics(session::counters);
    dispatcher =
        new Dispatcher(
            loop,
            session,
            verifier.threads(),
            metrics,
            this::endRound,
            ended::completeExceptionally);
  }

  /** Starts to listen, and returns where; that has the real port if 0 was asked for. */
  public final Address listen(Address address) throws IOException {
    Address bound = bind(address);
    listening = true;
    return bound;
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

  protected abstract Address bind(Address address) throws IOException;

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
  public final synchronized void reload(Verifier verifier) {
    session.reload(verifier);
    CompletableFuture.anyOf(dispatcher.whenEmpty(this::afterReload), ended).join();
    metrics.reloaded(true);
  }

  /** Answers what was accepted, then lets {@link #await} return. Any thread may call it. */
  public final void stop() {
    ended.completeOnTimeout(null, DRAIN_SECONDS, TimeUnit.SECONDS);
    if (!loop.isShuttingDown()) {
      loop.execute(
          () -> {
            stopping = true;
            stopTaking();
            endRound();
          });
    }
  }

  /** Returns after {@link #stop}, or throws the fault that ended the service. */
  public final void await() {
    try {
      ended.join();
    } catch (CompletionException e) {
      throw new IllegalStateException("verification failed: " + e.getCause(), e.getCause());
    }
  }

  @Override
  public void close() throws IOException {
    group.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly();
    session.close();
  }

  public final boolean isStopping() {
    return stopping;
  }

  public final void endRound() {
    afterRound();
    if (stopping && dispatcher.isIdle() && isDrained()) {
      ended.complete(null);
    }
  }

  protected static Channel opened(ChannelFuture binding, Address address) throws IOException {
    if (!binding.awaitUninterruptibly().isSuccess()) {
      throw new IOException(
          "cannot listen on " + address + ": " + binding.cause().getMessage(), binding.cause());
    }
    return binding.channel();
  }
}
