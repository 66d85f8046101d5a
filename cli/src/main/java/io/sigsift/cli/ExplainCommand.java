package io.sigsift.cli;

import io.sigsift.capture.Input;
import io.sigsift.explain.Explanation;
import io.sigsift.packet.Packet;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.InputRun;
import io.sigsift.pipeline.Tally;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sigsift explain}. */
@Command(
    name = "explain",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Shows why a packet got its verdict, step by step.",
    footer = {
      "%nExample:",
      "  sigsift explain --trust root.ndncert trace.pcap --frame 1975",
      "%nExit status: 0 if the packets shown pass, 1 if not, 2 if there is no such packet."
    })
final class ExplainCommand implements Callable<Integer> {
  private static final int MAX_SHOWN = 20;

  @Mixin Inputs arguments = new Inputs();

  @Option(
      names = "--frame",
      paramLabel = "N",
      description = "The frame, or outside captures the packet's position.")
  @Nullable Long frame;

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "The packet's name, or an envelope's payload type.")
  @Nullable String name;

  @Mixin TrustOptions trust = new TrustOptions();

  private final Terminal terminal;
  private long found;

  ExplainCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    if (frame == null && name == null) {
      throw new IllegalArgumentException(
          "say which packet to explain, with --frame N or --name NAME");
    }
    Predicate<Packet> named = name == null ? packet -> true : RecordNames.exactly(name);
    Configuration configuration = trust.load(terminal);
    List<Input> inputs = arguments.expand();
    List<Packet> chosen = new ArrayList<>();
    try (InputRun run = new InputRun(configuration, inputs)) {
      Inputs.verify(
          terminal,
          inputs,
          run,
          packet -> {
            if ((frame == null || frame == packet.frame)
                && named.test(packet)
                && found++ < MAX_SHOWN) {
              chosen.add(packet.detachJudged());
            }
          });
      for (Packet packet : chosen) {
        terminal.print(
            Explanation.of(packet, configuration, run).stream()
                .skip(1)
                .map(Terminal::printable)
                .collect(
                    Collectors.joining("\n", packet.equals(chosen.get(0)) ? "" : "\n\n", "\n")));
      }
      if (found > MAX_SHOWN) {
        terminal.warning(
            "only the first "
                + MAX_SHOWN
                + " of "
                + found
                + " packets are shown; pick one with --frame");
      } else if (found == 0 && run.coverage().errors().isEmpty()) {
        terminal.error(
            name != null
                ? "no packet has the name " + name + (frame == null ? "" : " in frame " + frame)
                : "frame "
                    + frame
                    + " completes no packet; it may be other traffic, or a fragment or segment of a"
                    + " later frame's");
      }
      return found == 0 || !run.coverage().errors().isEmpty()
          ? Tally.ERROR
          : chosen.stream().allMatch(packet -> packet.passes(configuration.allowUnsigned()))
              ? Tally.PASSED
              : Tally.FAILED;
    }
  }
}
