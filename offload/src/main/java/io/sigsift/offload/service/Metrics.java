package io.sigsift.offload.service;

import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.CounterWithCallback;
import io.prometheus.metrics.core.metrics.Gauge;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.sigsift.Counters;
import io.sigsift.Verdict;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What a running service counts. Any thread may read it. */
public final class Metrics {
  final PrometheusRegistry registry = new PrometheusRegistry();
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

  public final AtomicInteger queued = new AtomicInteger();
  public final AtomicInteger held = new AtomicInteger();

  Metrics(Supplier<Counters> work) {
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
              out.call((double) work.get().cacheHits(), "result");
              out.call((double) work.get().merkleHits(), "merkle");
            })
        .register(registry);
    CounterWithCallback.builder()
        .name("sigsift_verifications_total")
        .help("Checks that reached the engine.")
        .callback(out -> out.call((double) work.get().verifications()))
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

  public long count(Verdict verdict) {
    return verdicts.get(verdict.ordinal());
  }

  public long drops(String cause) {
    return drops.labelValues(cause).getLongValue();
  }

  public void decided(Verdict verdict, long sinceNanos) {
    verdicts.incrementAndGet(verdict.ordinal());
    latency.observe((double) (System.nanoTime() - sinceNanos) / 1e9);
  }

  public void dropped(String cause) {
    drops.labelValues(cause).inc();
  }

  public void reloaded(boolean succeeded) {
    reloads.labelValues(succeeded ? "done" : "refused").inc();
  }

  public void fetched(boolean sent) {
    fetches.labelValues(sent ? "sent" : "rate-limited").inc();
  }

  public Gauge gauge(String name, String help, String... labels) {
    return Gauge.builder()
        .name(name)
        .help(help)
        .labelNames(labels)
        .withoutExemplars()
        .register(registry);
  }

  /** One that is counted elsewhere, and asked for at each scrape. */
  public void counter(String name, String help, LongSupplier count) {
    CounterWithCallback.builder()
        .name(name)
        .help(help)
        .callback(out -> out.call((double) count.getAsLong()))
        .register(registry);
  }

  public Counter counter(String name, String help, String... labels) {
    return Counter.builder()
        .name(name)
        .help(help)
        .labelNames(labels)
        .withoutExemplars()
        .register(registry);
  }
}
