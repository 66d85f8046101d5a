package io.sigsift.offload;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Limits;
import io.sigsift.pipeline.Configuration;
import io.sigsift.trust.ReplayTable;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;

/** What the verdict service and the guard share: the event loop, reloading, and an orderly end. */
public abstract class Service implements AutoCloseable {
  private static final long DRAIN_SECONDS = 8;

  final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("sigsift-net", true), NioIoHandler.newFactory());
  final EventLoop loop = group.next();
  final Metrics metrics = new Metrics();
  final Coverage coverage = new Coverage();

  /** It outlives reloads, or each would open the door to replays. */
  final ReplayTable replay;

  final Dispatcher dispatcher;

  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private boolean stopping;

  Service(Configuration configuration) {
    replay = new ReplayTable(configuration.replay(), coverage, Limits.REPLAY_BYTES);
    if (configuration.at() == null) {
      replay.startAt(configuration.clockMillis());
    }
    dispatcher =
        new Dispatcher(
            loop, configuration, metrics, coverage, this::endRound, ended::completeExceptionally);
  }

  /** Starts to listen, and returns where; that has the real port if 0 was asked for. */
  public abstract Address listen(Address address) throws IOException;

  /** Runs on the loop after each round of verdicts. */
  abstract void afterRound();

  /** Runs on the loop when new keys are in force. */
  void afterReload() {}

  /** Takes no more work. */
  abstract void stopTaking();

  /** Whether all that was taken has been answered. */
  abstract boolean isDrained();

  public final Metrics metrics() {
    return metrics;
  }

  /** The limits reached so far that could have changed a verdict. */
  public final List<String> unchecked() {
    return coverage.unchecked();
  }

  /** Returns once the new keys and policy decide every packet. */
  public final synchronized void reload(Configuration configuration) {
    CompletableFuture.anyOf(dispatcher.reload(configuration, this::afterReload), ended).join();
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
    dispatcher.close();
  }

  final boolean isStopping() {
    return stopping;
  }

  final void endRound() {
    afterRound();
    if (stopping && dispatcher.isIdle() && isDrained()) {
      ended.complete(null);
    }
  }

  static Channel opened(ChannelFuture binding, Address address) throws IOException {
    if (!binding.awaitUninterruptibly().isSuccess()) {
      throw new IOException(
          "cannot listen on " + address + ": " + binding.cause().getMessage(), binding.cause());
    }
    return binding.channel();
  }
}
