package io.sigsift.jmh;

import io.sigsift.Verdict;
import io.sigsift.offload.client.VerdictClient;
import io.sigsift.offload.serve.VerdictService;
import io.sigsift.offload.service.Address;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutionException;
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

/** The verdict service on P-256 packets over a Unix socket, with its client in the same process. */
@BenchmarkMode(Mode.SingleShotTime)
@Warmup(iterations = 3)
@Measurement(iterations = 5)
@Fork(1)
@State(Scope.Benchmark)
public class Serve {
  private static final int ROUND_TRIPS = 5000;

  @Param({"conscrypt", "simd"})
  public String engine;

  private Generated generated;
  private List<byte[]> packets;
  private BareLoop bare;
  private Path socket;
  private VerdictService service;
  private VerdictClient client;

  /** A share of the rate that the service has just sustained. */
  @State(Scope.Benchmark)
  public static class Load {
    @Param({"0.5", "0.9"})
    public double share;
  }

  @Setup
  public void generate() throws IOException, GeneralSecurityException {
    generated = Generated.ofP256For(engine);
    packets = generated.messages();
    bare = new BareLoop(BareLoop.CONSCRYPT, "p256", 1100);
    socket =
        Path.of(
            System.getProperty("java.io.tmpdir"), "sigsift-bench-" + ProcessHandle.current().pid());
  }

  /** A new service each time, so that no packet is in its cache. */
  @Setup(Level.Iteration)
  public void start() throws IOException {
    service =
        new VerdictService(
            generated.options().engine(engine).build(), VerdictService.DEFAULT_REQUEST_BYTES);
    client =
        VerdictClient.connect(service.listen(Address.parse("unix:" + socket, "unix")).socket());
  }

  @TearDown(Level.Iteration)
  public void stop() throws IOException {
    client.close();
    service.close();
  }

  @Benchmark
  public void throughputAgainstVerify(Pair pair) throws Exception {
    pair.measure(
        packets.size(),
        () -> stream(0, packets.size(), null),
        packets.size(),
        () -> generated.verify("--engine", engine));
  }

  /**
   * Reported as rates: the reciprocals of the median round trip and of the median bare
   * verification.
   */
  @Benchmark
  public void idleRoundTripAgainstBareLoop(Pair pair) throws Exception {
    BareLoop.Check check = bare.newCheck();
    long[] trips = new long[Generated.scaled(ROUND_TRIPS)];
    long[] checks = new long[trips.length];
    for (int i = 0; i < trips.length; i++) {
      long start = System.nanoTime();
      requireValid(client.verify(packets.get(i)));
      trips[i] = System.nanoTime() - start;
      check.passes(i);
      checks[i] = System.nanoTime() - start - trips[i];
    }
    Arrays.sort(trips);
    Arrays.sort(checks);
    pair.subjectPerSecond = 1e9 / (double) trips[trips.length / 2];
    pair.baselinePerSecond = 1e9 / (double) checks[checks.length / 2];
  }

  @Benchmark
  public void latencyAtLoad(Load load, Percentiles percentiles) throws Exception {
    int first = packets.size() / 5;
    long start = System.nanoTime();
    stream(0, first, null);
    double perSecond = load.share * first * 1e9 / (double) (System.nanoTime() - start);
    Schedule schedule = new Schedule(perSecond);
    stream(first, Math.min(packets.size(), first + schedule.count), schedule);
    percentiles.report(schedule.nanos, perSecond);
  }

  private void stream(int from, int to, @Nullable Schedule schedule)
      throws InterruptedException, ExecutionException, IOException {
    FutureTask<Boolean> receiver =
        new FutureTask<>(
            () -> {
              for (int i = from; i < to; i++) {
                requireValid(client.receive());
                if (schedule != null) {
                  schedule.answer();
                }
              }
              return true;
            });
    new Thread(receiver).start();
    for (int i = from; i < to; i++) {
      if (schedule != null && !schedule.isDue(i - from)) {
        client.flush();
        schedule.awaitDue(i - from);
      }
      client.send(packets.get(i));
    }
    client.flush();
    receiver.get();
  }

  private static void requireValid(VerdictClient.Reply reply) {
    if (reply.verdict() != Verdict.VALID) {
      throw new IllegalStateException("a good packet was " + reply.verdict().code());
    }
  }
}
