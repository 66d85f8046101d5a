package io.sigsift.cli.command;

import io.sigsift.Input;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.cli.summary.SummaryText;
import io.sigsift.cli.terminal.ExitStatus;
import io.sigsift.cli.terminal.Hangup;
import io.sigsift.cli.terminal.Interruption;
import io.sigsift.cli.terminal.Terminal;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.Service;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options and the life of a service: listening, reloading on SIGHUP, and ending on SIGTERM. */
final class ServiceOptions {
  static {
    // Netty wants it only to name channels, and warns in a container that has no hardware address.
    System.getProperties().putIfAbsent("io.netty.machineId", "02:00:00:00:00:00");
  }

  @Option(
      names = "--metrics",
      paramLabel = "HOST:PORT",
      description =
          "Serve Prometheus metrics there at /metrics, and probes at /healthz and /readyz.")
  @Nullable String metrics;

  @Mixin final TrustOptions trust;

  private volatile boolean reloaded;

  ServiceOptions(ConfigFiles configs) {
    this.trust = new TrustOptions(configs, true);
  }

  Verifier load(Terminal terminal) throws IOException {
    return load(terminal, trust.configs);
  }

  /** Runs the service until it is told to stop, and closes it. */
  int run(Terminal terminal, Service service, Address address) throws IOException {
    Interruption interruption = new Interruption(service::stop);
    Set<String> warned = ConcurrentHashMap.newKeySet();
    ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
    try (service;
        interruption) {
      Closeable exporter =
          metrics == null ? () -> {} : service.serveStatus(Address.hostAndPort(metrics));
      try (exporter) {
        boolean reloads = Hangup.handle(() -> reload(terminal, service));
        terminal.note(
            "listening on " + Terminal.printable(service.listen(address).toString()) + "\n");
        if (!reloads) {
          terminal.warning("SIGHUP is ignored or unavailable here, so keys cannot be reloaded");
        }
        Future<?> watch =
            clock.scheduleWithFixedDelay(
                () ->
                    Stream.concat(
                            service.unchecked().stream(), service.session.keyWarnings().stream())
                        .filter(warned::add)
                        .forEach(terminal::warning),
                0,
                5,
                TimeUnit.SECONDS);
        service.await();
        watch.cancel(false);
        terminal.warnings(
            service.session.unmatchedRules().stream()
                .map(line -> line + (reloaded ? " since the last reload" : ""))
                .toList());
      }
    } finally {
      clock.shutdownNow();
    }
    terminal.note(
        "stopped: "
            + Stream.of(Verdict.values())
                .filter(verdict -> verdict == Verdict.VALID || service.metrics().count(verdict) > 0)
                .map(
                    verdict ->
                        SummaryText.number(service.metrics().count(verdict)) + " " + verdict.code())
                .collect(Collectors.joining(", "))
            + "; "
            + SummaryText.number(service.metrics().drops("overload"))
            + " dropped under overload\n");
    return ExitStatus.PASSED;
  }

  /** One at a time, so that files read earlier never replace files read later. */
  private synchronized void reload(Terminal terminal, Service service) {
    try {
      ConfigFiles files = trust.configs.readAgain();
      service.reload(load(terminal, files));
      reloaded = true;
      if (!valuesIn(files).equals(valuesIn(trust.configs))) {
        terminal.warning(
            "options such as listen and metrics have changed, and take effect at the next start");
      }
      terminal.note("reloaded keys and policy\n");
    } catch (IOException | RuntimeException e) {
      service.metrics().reloaded(false);
      terminal.warning("keeping the old keys and policy: " + Input.describe(e));
    }
  }

  private Verifier load(Terminal terminal, ConfigFiles files) throws IOException {
    Verifier verifier = trust.builder(files).warnings(terminal::warning).build();
    if (TrustOptions.SPAN.stream().anyMatch(verifier.rules().options()::containsKey)) {
      terminal.warning("since and until are for captures, and have no effect here");
    }
    return verifier;
  }

  private static List<String> valuesIn(ConfigFiles files) {
    return files.commandOptions().stream()
        .map(entry -> entry.name() + "=" + entry.value())
        .sorted()
        .toList();
  }
}
