package io.sigsift.cli.command;

import io.sigsift.cli.record.OutputFormat;
import io.sigsift.cli.terminal.Terminal;
import io.sigsift.offload.guard.Guard;
import io.sigsift.offload.guard.LinkPlan;
import io.sigsift.offload.service.Service;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sigsift guard}. */
@Command(
    name = "guard",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Sits between a forwarder and its neighbours, and drops what does not verify.",
    footer = {
      "%nExample:",
      "  sigsift guard --listen udp://127.0.0.1:6364 --upstream udp://192.0.2.1:6363 \\",
      "    --trust root.ndncert",
      "%nFor several links, give each a table [link.NAME] in --config.",
      "%nSIGHUP reads the configuration, keys and policies again.%nSIGTERM settles what was"
          + " received, then exits."
    })
public final class GuardCommand implements Callable<Integer> {
  /** Read again for each link; here they are offered and checked. */
  @Mixin final LinkOptions link = new LinkOptions();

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
    GuardSetup reader = new GuardSetup(terminal, options);
    Guard.Setup setup = reader.read(options.trust.configs);
    try (GuardLog log = new GuardLog(terminal, format.logLines(terminal, Service.LIVE))) {
      Guard guard = new Guard(setup, log);
      return options.run(
          terminal,
          guard,
          () -> {
            options.takeReplayState(guard);
            return guard.start().stream().map(GuardCommand::announce).toList();
          },
          files -> guard.reload(reader.read(files)),
          LinkOptions.names());
    }
  }

  private static String announce(LinkPlan link) {
    String own =
        Stream.of(link.local().here(), link.remote().here())
            .filter(Objects::nonNull)
            .map(String::valueOf)
            .collect(Collectors.joining(" and "));
    return (own.isEmpty()
            ? "listening to " + link.local().there() + " and " + link.remote().there()
            : "listening on " + own)
        + (link.name().equals(Service.LIVE) ? "" : " for link " + link.name());
  }
}
