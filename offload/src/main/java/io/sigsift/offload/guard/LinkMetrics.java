package io.sigsift.offload.guard;

import io.prometheus.metrics.core.datapoints.CounterDataPoint;
import io.prometheus.metrics.core.datapoints.GaugeDataPoint;
import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.Gauge;
import io.sigsift.Verdict;
import io.sigsift.offload.relay.Drop;
import io.sigsift.offload.relay.End;
import io.sigsift.offload.relay.SocketDrops;
import io.sigsift.offload.service.Metrics;
import java.util.Locale;
import java.util.stream.Stream;

/** What the guard counts for one link. It adds to the service's totals too. */
final class LinkMetrics {
  static final String LOCAL = "forwarder";
  static final String REMOTE = "upstream";

  /** The metrics that all links share, each under its own label. */
  static final class Families {
    private final Metrics totals;
    private final Counter verdicts;
    private final Counter drops;
    private final Counter passed;
    private final Counter bytes;
    private final Counter resends;
    private final Counter fetches;
    private final Counter events;
    private final Gauge connections;
    private final Gauge held;
    private final Gauge memory;

    Families(Metrics totals, Guard.Log log) {
      this.totals = totals;
      verdicts =
          totals.counter(
              "sigsift_link_verdicts_total",
              "Packets from upstream by verdict.",
              "link",
              "verdict");
      drops =
          totals.counter(
              "sigsift_link_drops_total", "Packets that got no further.", "link", "cause");
      passed =
          totals.counter(
              "sigsift_link_passed_total",
              "Packets sent on, by the side that they went to.",
              "link",
              "side");
      bytes = totals.counter("sigsift_link_received_bytes_total", "Bytes from upstream.", "link");
      resends =
          totals.counter(
              "sigsift_link_resends_total", "Messages that link reliability sent again.", "link");
      fetches =
          totals.counter(
              "sigsift_link_fetches_total", "Interests for certificates.", "link", "side");
      events =
          totals.counter(
              "sigsift_link_connects_total",
              "Connections that were made, failed or ended.",
              "link",
              "side",
              "outcome");
      connections = totals.gauge("sigsift_link_connections", "Open connections.", "link", "side");
      held = totals.gauge("sigsift_link_held", "Packets that wait for a key.", "link");
      memory =
          totals.gauge("sigsift_link_memory_bytes", "Memory that the link's packets take.", "link");
      totals.counter(
          "sigsift_log_missed_total", "Reports that found no room in the log.", log::missed);
      totals.counter(
          "sigsift_socket_drops_total",
          "Datagrams that Linux dropped before the guard could read them.",
          new SocketDrops()::count);
    }

    LinkMetrics of(String link) {
      return new LinkMetrics(this, link);
    }
  }

  private final Families all;
  private final String link;
  private final CounterDataPoint[] verdicts;
  private final CounterDataPoint[] drops;
  private final CounterDataPoint down;
  private final CounterDataPoint up;
  private final CounterDataPoint bytes;
  private final CounterDataPoint resends;
  private final GaugeDataPoint held;

  private LinkMetrics(Families all, String link) {
    this.all = all;
    this.link = link;
    verdicts =
        Stream.of(Verdict.values())
            .map(verdict -> all.verdicts.labelValues(link, verdict.code()))
            .toArray(CounterDataPoint[]::new);
    drops =
        Stream.of(Drop.values())
            .map(cause -> all.drops.labelValues(link, cause.code()))
            .toArray(CounterDataPoint[]::new);
    down = all.passed.labelValues(link, LOCAL);
    up = all.passed.labelValues(link, REMOTE);
    bytes = all.bytes.labelValues(link);
    resends = all.resends.labelValues(link);
    held = all.held.labelValues(link);
    all.connections.initLabelValues(link, LOCAL);
    all.connections.initLabelValues(link, REMOTE);
  }

  void decided(Verdict verdict, long sinceNanos) {
    all.totals.decided(verdict, sinceNanos);
    verdicts[verdict.ordinal()].inc();
  }

  void dropped(Drop cause) {
    all.totals.dropped(cause.code());
    drops[cause.ordinal()].inc();
  }

  void received(int length) {
    bytes.inc(length);
  }

  void passedDown() {
    down.inc();
  }

  void passedUp() {
    up.inc();
  }

  void resent() {
    resends.inc();
  }

  void fetched(String side) {
    all.fetches.labelValues(link, side).inc();
  }

  void held(int more) {
    all.totals.held.addAndGet(more);
    held.inc(more);
  }

  void memory(long taken) {
    all.memory.labelValues(link).set((double) taken);
  }

  void connection(String side, End.Event event) {
    all.events.labelValues(link, side, event.name().toLowerCase(Locale.ROOT)).inc();
    if (event != End.Event.FAILED) {
      all.connections.labelValues(link, side).inc(event == End.Event.MADE ? 1 : -1);
    }
  }
}
