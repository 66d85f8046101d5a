package io.sigsift.cli.command;

import static java.util.Objects.requireNonNull;

import io.sigsift.Verifier;
import io.sigsift.cli.record.OutputFormat;
import io.sigsift.cli.terminal.Terminal;
import io.sigsift.offload.guard.Guard;
import io.sigsift.offload.guard.GuardRules;
import io.sigsift.offload.service.Address;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sigsift guard}. */
@Command(
    name = "guard",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Sits between a forwarder and its neighbour, and drops what does not verify.",
    footer = {
      "%nExample:",
      "  sigsift guard --listen udp://127.0.0.1:6364 --upstream udp://192.0.2.1:6363 \\",
      "    --trust root.ndncert",
      "%nSIGHUP reads the configuration, keys and policies again.%nSIGTERM settles what was"
          + " received, then exits."
    })
public final class GuardCommand implements Callable<Integer> {
  @Option(
      names = "--listen",
      paramLabel = "udp|tcp://HOST:PORT",
      required = true,
      converter = Values.GuardAddress.class,
      description = "Where the local forwarder connects. What it sends goes upstream unchecked.")
  @Nullable Address listen;

  @Option(
      names = "--upstream",
      paramLabel = "udp|tcp://HOST:PORT",
      required = true,
      converter = Values.GuardAddress.class,
      description = "The neighbour whose packets are checked.")
  @Nullable Address upstream;

  @Option(
      names = "--key-wait",
      paramLabel = "DURATION",
      converter = Values.Span.class,
      description = "How long a packet is held while its certificates are fetched. Default: 2s.")
  Duration keyWait = Duration.ofSeconds(2);

  @Option(
      names = "--fetch-rate",
      paramLabel = "N",
      description = "The most Interests for certificates in a second; 0 fetches none. Default: 50.")
  int fetchRate = 50;

  @Option(
      names = "--allow-trailer",
      description = "Pass packets with unsigned elements after their signature.")
  boolean allowTrailer;

  @Option(names = "--monitor", description = "Drop nothing, and only report.")
  boolean monitor;

  @Option(
      names = "--format",
      paramLabel = "text|jsonl|csv",
      converter = Values.Format.class,
      description = "How refused packets are logged on standard output. Default: text.")
  OutputFormat format = OutputFormat.TEXT;

  @Mixin final ServiceOptions options;

  private final Terminal terminal;

  public GuardCommand(Terminal terminal, ConfigFiles configs) {
    this.options = new ServiceOptions(configs);
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    Address address = requireNonNull(listen);
    GuardRules rules =
        new GuardRules(
            requireNonNull(upstream), keyWait, Math.max(0, fetchRate), allowTrailer, monitor);
    Verifier verifier = options.load(terminal);
    try (GuardLog log = new GuardLog(terminal, format.lines(terminal))) {
      return options.run(terminal, new Guard(verifier, rules, log), address);
    }
  }
}
