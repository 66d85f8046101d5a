package io.sigsift.offload;

import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.CounterWithCallback;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.exporter.httpserver.HTTPServer;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.sigsift.Verdict;
import io.sigsift.cache.CacheCounts;
import io.sigsift.packet.Failures;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.stream.Stream;

/** What a running service counts. Any thread may read it. */
public final class Metrics {
  private final PrometheusRegistry registry = new PrometheusRegistry();
  private final AtomicLongArray verdicts = new AtomicLongArray(Verdict.values().length);
  private final Histogram latency =
      Histogram.builder()
          .name("sigsift_latency_seconds")
          .help("From taking a packet up to its verdict.")
          .classicOnly()
          .classicExponentialUpperBounds(25e-6, 2, 18)
          .withoutExemplars()
          .register(registry);
  private final Counter drops =
      counter(
          "sigsift_drops_total",
          "Packets that the guard dropped, and connections that the service ended.",
          "cause");
  private final Counter reloads =
      counter("sigsift_reloads_total", "Reloads of keys and policy.", "outcome");
  private final Counter fetches =
      counter("sigsift_fetches_total", "Interests for certificates.", "outcome");

  final AtomicInteger queued = new AtomicInteger();
  final AtomicInteger held = new AtomicInteger();

  /** The caches are replaced on a reload, so these are the counts of every generation. */
  final List<CacheCounts> caches = new CopyOnWriteArrayList<>();

  Metrics() {
    CounterWithCallback.builder()
        .name("sigsift_verdicts_total")
        .help("Packets by verdict.")
        .labelNames("verdict")
        .callback(
            out ->
                Stream.of(Verdict.values())
                    .forEach(verdict -> out.call((double) count(verdict), verdict.code())))
        .register(registry);
    CounterWithCallback.builder()
        .name("sigsift_cache_hits_total")
        .help("Checks that a cache answered.")
        .labelNames("cache")
        .callback(
            out -> {
              out.call(sum(counts -> counts.hits), "result");
              out.call(sum(counts -> counts.merkleHits), "merkle");
            })
        .register(registry);
    CounterWithCallback.builder()
        .name("sigsift_verifications_total")
        .help("Checks that reached the engine.")
        .callback(out -> out.call(sum(counts -> counts.verifications)))
        .register(registry);
    GaugeWithCallback.builder()
        .name("sigsift_queue_depth")
        .help("Packets in the pipeline, and held for a key.")
        .labelNames("queue")
        .callback(
            out -> {
              out.call(queued.get(), "pipeline");
              out.call(held.get(), "held");
            })
        .register(registry);
    Stream.of("verdict", "overload", "framing").forEach(drops::initLabelValues);
  }

  /** Serves {@code /metrics} until the result is closed. */
  public Closeable export(InetSocketAddress address) throws IOException {
    try {
      return HTTPServer.builder()
          .registry(registry)
          .inetAddress(address.getAddress())
          .port(address.getPort())
          .buildAndStart();
    } catch (IOException e) {
      throw Failures.in(
          "cannot serve metrics on " + address.getHostString() + ":" + address.getPort(), e);
    }
  }

  public long count(Verdict verdict) {
    return verdicts.get(verdict.ordinal());
  }

  public long drops(String cause) {
    return drops.labelValues(cause).getLongValue();
  }

  void decided(Verdict verdict, long sinceNanos) {
    verdicts.incrementAndGet(verdict.ordinal());
    latency.observe((double) (System.nanoTime() - sinceNanos) / 1e9);
  }

  void dropped(String cause) {
    drops.labelValues(cause).inc();
  }

  public void reloaded(boolean succeeded) {
    reloads.labelValues(succeeded ? "done" : "refused").inc();
  }

  void fetched(boolean sent) {
    fetches.labelValues(sent ? "sent" : "rate-limited").inc();
  }

  private double sum(Function<CacheCounts, LongAdder> part) {
    return (double) caches.stream().map(part).mapToLong(LongAdder::sum).sum();
  }

  private Counter counter(String name, String help, String label) {
    return Counter.builder()
        .name(name)
        .help(help)
        .labelNames(label)
        .withoutExemplars()
        .register(registry);
  }
}
