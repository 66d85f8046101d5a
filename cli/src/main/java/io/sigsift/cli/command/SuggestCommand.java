package io.sigsift.cli.command;

import io.sigsift.Rules;
import io.sigsift.Session;
import io.sigsift.Summary;
import io.sigsift.Verifier;
import io.sigsift.cli.advice.ConfigText;
import io.sigsift.cli.advice.Remedies;
import io.sigsift.cli.summary.ProblemText;
import io.sigsift.cli.summary.Problems;
import io.sigsift.cli.terminal.ExitStatus;
import io.sigsift.cli.terminal.Progress;
import io.sigsift.cli.terminal.Screen;
import io.sigsift.cli.terminal.Terminal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code sigsift suggest}. */
@Command(
    name = "suggest",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Prints a configuration under which the well-known packets of a capture pass.",
    footer = {
      "%nExample:",
      "  sigsift suggest --trust root.ndncert trace.pcap > site.toml",
      "  sigsift verify --config site.toml trace.pcap",
      "%nIt offers rules for ping, forwarder management, NLSR, ndnd's routing and State",
      "Vector Sync, and never to trust a key. Read the file before you use it."
    })
public final class SuggestCommand implements Callable<Integer> {
  /**
   * A rule for a certificate lets the packets below it show their own problems, in the next round.
   */
  private static final int MOST_ROUNDS = 4;

  @Mixin Inputs arguments = new Inputs();

  @Mixin final TrustOptions trust;

  private final Terminal terminal;

  public SuggestCommand(Terminal terminal, ConfigFiles configs) {
    this.terminal = terminal;
    this.trust = new TrustOptions(configs, false);
  }

  @Override
  public Integer call() throws IOException {
    Verifier.Builder options = trust.builder(trust.configs).warnings(terminal::warning);
    Verifier verifier = options.build();
    Rules given = verifier.rules();
    List<ConfigText.Suggestion> suggestions = new ArrayList<>();
    try (Inputs inputs = arguments) {
      for (int round = 1; ; round++) {
        Problems problems = new Problems(verifier.rules());
        Summary summary = run(verifier, problems);
        if (summary.exitStatus() == ExitStatus.ERROR) {
          inputs.complain(terminal, summary);
          return ExitStatus.ERROR;
        }
        List<ConfigText.Suggestion> found = problems.suggestions();
        suggestions.addAll(found);
        if (round == MOST_ROUNDS
            || found.stream().noneMatch(each -> each.remedy().changesPolicy())) {
          Screen comments = Screen.PLAIN.narrowedBy("# ".length());
          StringBuilder left =
              new StringBuilder(
                  new ProblemText(problems, given, comments, inputs.all().size() > 1)
                      .printIncurable());
          summary.unchecked().forEach(cause -> left.append(comments.wrap("unchecked: ", cause, 2)));
          terminal.print(
              ConfigText.of(given, trust.configs.commandOptions(), suggestions, left.toString()));
          terminal.warnings(summary.warnings());
          return ExitStatus.PASSED;
        }
        found.forEach(each -> options.option(each.remedy().option(), each.remedy().value()));
        verifier = options.warnings(repeated -> {}).build();
      }
    }
  }

  private Summary run(Verifier verifier, Problems problems) throws IOException {
    try (Session session = verifier.open(Session.Mode.LAZY_KEYS)) {
      session.keepPackets(Remedies::needsPacket);
      Progress progress = arguments.progress(terminal, session);
      try (progress) {
        return session.verify(
            arguments.all(),
            result -> {
              if (!result.passes()) {
                problems.add(result);
              }
            });
      }
    }
  }
}
