package io.sigsift.cli.command;

import io.sigsift.ConfigFile;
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
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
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

  @Option(
      names = "--replay-state",
      paramLabel = "FILE",
      converter = Values.File.class,
      description =
          "Keep the replay state there for the next process. Without it, signed Interests dated"
              + " before the start are replayed.")
  @Nullable Path replayState;

  @Mixin final TrustOptions trust;

  /** Opens a service's sockets, and returns the lines that say so. */
  interface Start {
    List<String> run() throws IOException;
  }

  /** Gives a service the options of files that were read again. */
  interface Reload {
    void run(ConfigFiles files) throws IOException;
  }

  private final Set<String> warnedOfKeys = ConcurrentHashMap.newKeySet();
  private volatile boolean reloaded;

  /** Whether to give up now would leave no service at all. */
  boolean hasTakenOver;

  ServiceOptions(ConfigFiles configs) {
    this.trust = new TrustOptions(configs, true);
  }

  Verifier load(Terminal terminal) throws IOException {
    return load(terminal, trust.configs, List.of());
  }

  void takeReplayState(Service service) throws IOException {
    if (replayState != null) {
      service.session.takeOver(replayState);
    }
  }

  /**
   * Runs the service until it is told to stop, and closes it.
   *
   * @param reloadable the command's own options that a reload takes up
   */
  int run(Terminal terminal, Service service, Start start, Reload reload, Set<String> reloadable)
      throws IOException {
    InetSocketAddress status = metrics == null ? null : Address.hostAndPort(metrics);
    Interruption interruption = new Interruption(service::stop);
    Set<String> warned = ConcurrentHashMap.newKeySet();
    ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
    try (service;
        interruption) {
      boolean reloads = Hangup.handle(() -> reload(terminal, service, reload, reloadable));
      List<String> started = start.run();
      // Only now, since a predecessor may have had the port.
      Closeable exporter = status == null ? () -> {} : serveStatus(terminal, service, status);
      try (exporter) {
        started.forEach(line -> terminal.note(Terminal.printable(line) + "\n"));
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

  private Closeable serveStatus(Terminal terminal, Service service, InetSocketAddress address)
      throws IOException {
    try {
      return service.serveStatus(address);
    } catch (IOException e) {
      if (!hasTakenOver) {
        throw e;
      }
      terminal.warning(
          Input.describe(e) + "; going on without them, since the old service has gone");
      return () -> {};
    }
  }

  /** One at a time, so that files read earlier never replace files read later. */
  private synchronized void reload(
      Terminal terminal, Service service, Reload reload, Set<String> reloadable) {
    try {
      ConfigFiles files = trust.configs.readAgain();
      reload.run(files);
      reloaded = true;
      if (!valuesIn(files, reloadable).equals(valuesIn(trust.configs, reloadable))) {
        terminal.warning(
            "options such as "
                + (reloadable.contains("listen") ? "format" : "listen")
                + " and metrics have changed, and take effect at the next start");
      }
      terminal.note("reloaded keys and policy\n");
    } catch (IOException | RuntimeException e) {
      service.metrics().reloaded(false);
      terminal.warning("keeping the old keys and policy: " + Input.describe(e));
    }
  }

  /**
   * With a link's tables over the rest of the files. The link's own keys earn the only new
   * warnings.
   */
  Verifier load(Terminal terminal, ConfigFiles files, List<ConfigFile> tables) throws IOException {
    if (tables.isEmpty()) {
      warnedOfKeys.clear();
    }
    Consumer<String> warnings =
        warning -> {
          if (warnedOfKeys.add(warning)) {
            terminal.warning(warning);
          }
        };
    Verifier.Builder builder = trust.builder(files).warnings(warnings);
    tables.forEach(builder::config);
    Verifier verifier = builder.build();
    if (TrustOptions.SPAN.stream().anyMatch(verifier.rules().options()::containsKey)) {
      warnings.accept("since and until are for captures, and have no effect here");
    }
    return verifier;
  }

  private static List<String> valuesIn(ConfigFiles files, Set<String> except) {
    return files.commandOptions().stream()
        .filter(entry -> !except.contains(entry.name()))
        .map(entry -> entry.name() + "=" + entry.value())
        .sorted()
        .toList();
  }
}
