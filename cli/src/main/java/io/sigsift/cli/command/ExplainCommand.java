package io.sigsift.cli.command;

import io.sigsift.Result;
import io.sigsift.Session;
import io.sigsift.Summary;
import io.sigsift.cli.terminal.ExitStatus;
import io.sigsift.cli.terminal.Screen;
import io.sigsift.cli.terminal.Terminal;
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
public final class ExplainCommand implements Callable<Integer> {
  private static final int MAX_SHOWN = 20;
  private static final int VALUE_COLUMN = 26;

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

  @Mixin final TrustOptions trust;

  private final Terminal terminal;
  private long found;

  public ExplainCommand(Terminal terminal, ConfigFiles configs) {
    this.trust = new TrustOptions(configs, false);
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    if (frame == null && name == null) {
      throw new IllegalArgumentException(
          "say which packet to explain, with --frame N or --name NAME");
    }
    Predicate<Result> named = name == null ? result -> true : Result.named(name);
    Predicate<Result> wanted =
        result -> (frame == null || frame == result.frame()) && named.test(result);
    List<Result> chosen = new ArrayList<>();
    NearestNames nearest = new NearestNames(name);
    try (Inputs given = arguments;
        Session session = trust.load(terminal).open(Session.Mode.LAZY_KEYS)) {
      session.keepPackets(result -> found < MAX_SHOWN && wanted.test(result));
      Summary summary =
          given.verify(
              terminal,
              session,
              result -> {
                if (wanted.test(result) && found++ < MAX_SHOWN) {
                  chosen.add(result);
                } else if (found == 0 && name != null && frame == null) {
                  nearest.add(result);
                }
              });
      for (Result result : chosen) {
        terminal.print(
            session.explain(result).stream()
                .map(line -> layOut(Terminal.printable(line), result))
                .collect(Collectors.joining("", result.equals(chosen.get(0)) ? "" : "\n\n", "")));
      }
      if (found > MAX_SHOWN) {
        terminal.warning(
            "only the first "
                + MAX_SHOWN
                + " of "
                + found
                + " packets are shown; pick one with --frame");
      } else if (found == 0 && summary.errors().isEmpty()) {
        terminal.error(
            name != null
                ? "no packet has the name " + name + (frame == null ? "" : " in frame " + frame)
                : "frame "
                    + frame
                    + " completes no packet; it may be other traffic, or a fragment or segment of a"
                    + " later frame's"
                    + (summary.outsideSpan() > 0 ? ", or outside --since and --until" : ""));
        terminal.note(nearest.print(terminal.errScreen()));
      }
      return found == 0 || !summary.errors().isEmpty()
          ? ExitStatus.ERROR
          : chosen.stream().allMatch(Result::passes) ? ExitStatus.PASSED : ExitStatus.FAILED;
    }
  }

  private String layOut(String line, Result result) {
    Screen screen = terminal.outScreen();
    String folded = screen.fold(line, line.startsWith(" ") ? VALUE_COLUMN : 2);
    return line.startsWith("Verdict: ")
        ? screen.paint(Screen.Tone.of(result.verdict()), result.verdict().code(), folded)
        : screen.paint(Screen.Tone.BAD, "<-- fails", folded);
  }
}
