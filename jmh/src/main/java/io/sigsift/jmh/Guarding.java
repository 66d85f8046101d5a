package io.sigsift.jmh;

import static java.util.Objects.requireNonNull;

import io.sigsift.Result;
import io.sigsift.offload.guard.Guard;
import io.sigsift.offload.guard.GuardRules;
import io.sigsift.offload.guard.LinkPlan;
import io.sigsift.offload.relay.Side;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.SocketAccess;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The guard on P-256 packets over TCP, with its forwarder and its neighbour in the same process.
 */
@BenchmarkMode(Mode.SingleShotTime)
@Warmup(iterations = 3)
@Measurement(iterations = 5)
@Fork(1)
@State(Scope.Benchmark)
public class Guarding implements Guard.Log {
  private static final int READ_BYTES = 256 << 10;

  @Param({"conscrypt", "simd"})
  public String engine;

  private Generated generated;
  private ByteBuffer stream;

  /** Where each packet starts in the stream, and where the last one ends. */
  private int[] starts;

  private Guard guard;
  private SocketChannel forwarder;
  private SocketChannel neighbour;

  @Setup
  public void generate() throws IOException {
    generated = Generated.ofP256For(engine);
    List<byte[]> packets = generated.messages();
    stream = ByteBuffer.allocateDirect(packets.stream().mapToInt(packet -> packet.length).sum());
    starts = new int[packets.size() + 1];
    for (int i = 0; i < packets.size(); i++) {
      starts[i + 1] = stream.put(packets.get(i)).position();
    }
  }

  /** A new guard each time, so that no packet is in its cache. */
  @Setup(Level.Iteration)
  public void start() throws IOException {
    Address anyPort =
        new Address("tcp", new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    GuardRules rules =
        new GuardRules(Duration.ofSeconds(2), 0, false, false, SocketAccess.OWNER_ONLY);
    LinkPlan plan =
        new LinkPlan("bench", new Side(anyPort, null), new Side(anyPort, anyPort), rules);
    guard =
        new Guard(
            new Guard.Setup(generated.options().engine(engine).build(), List.of(plan), Map.of()),
            this);
    LinkPlan bound = guard.start().get(0);
    forwarder = SocketChannel.open(requireNonNull(bound.local().here()).socket());
    neighbour = SocketChannel.open(requireNonNull(bound.remote().here()).socket());
    neighbour.setOption(StandardSocketOptions.TCP_NODELAY, true);
  }

  @TearDown(Level.Iteration)
  public void stop() throws IOException {
    neighbour.close();
    forwarder.close();
    guard.close();
  }

  @Benchmark
  public void throughputAgainstVerify(Pair pair) throws Exception {
    int count = starts.length - 1;
    pair.measure(
        count, () -> pass(0, count, null), count, () -> generated.verify("--engine", engine));
  }

  @Benchmark
  public void latencyAtHalfLoad(Percentiles percentiles) throws Exception {
    int first = starts.length / 5;
    long start = System.nanoTime();
    pass(0, first, null);
    double perSecond = 0.5 * first * 1e9 / (double) (System.nanoTime() - start);
    Schedule schedule = new Schedule(perSecond);
    pass(first, Math.min(starts.length - 1, first + schedule.count), schedule);
    percentiles.report(schedule.nanos, perSecond);
  }

  /** Ends the link, so that the benchmark fails and does not wait for the packet. */
  @Override
  public void refused(Result result, Instant arrived, int bytes) {
    warning("a good packet was refused: " + result);
  }

  @Override
  public void warning(String message) {
    try {
      forwarder.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    throw new IllegalStateException(message);
  }

  @Override
  public long missed() {
    return 0;
  }

  private void pass(int from, int to, @Nullable Schedule schedule) throws Exception {
    FutureTask<Integer> receiver = new FutureTask<>(() -> receive(from, to, schedule));
    new Thread(receiver).start();
    for (int sent = from; sent < to; ) {
      int due = schedule == null ? to : sent + 1;
      if (schedule != null) {
        schedule.awaitDue(sent - from);
        while (due < to && schedule.isDue(due - from)) {
          due++;
        }
      }
      ByteBuffer part = stream.slice(starts[sent], starts[due] - starts[sent]);
      while (part.hasRemaining()) {
        neighbour.write(part);
      }
      sent = due;
    }
    receiver.get();
  }

  private int receive(int from, int to, @Nullable Schedule schedule) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocateDirect(READ_BYTES);
    int whole = from;
    for (int position = starts[from]; whole < to; ) {
      if (forwarder.read(bytes.clear()) < 0) {
        throw new EOFException("the guard ended the link");
      }
      position += bytes.position();
      for (; whole < to && starts[whole + 1] <= position; whole++) {
        if (schedule != null) {
          schedule.answer();
        }
      }
    }
    return whole;
  }
}
