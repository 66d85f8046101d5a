package io.sigsift.cli.command;

import io.sigsift.Option;
import io.sigsift.Verifier;
import io.sigsift.cli.terminal.Terminal;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/** Offers every option of the library, in each command that verifies. */
final class TrustOptions {
  private final Map<String, OptionSpec> offered = new LinkedHashMap<>();

  @Spec
  void offerIn(CommandSpec command) {
    for (Option option : Option.all()) {
      OptionSpec.Builder spec =
          OptionSpec.builder("--" + option.name()).description(option.description());
      option
          .valueLabel()
          .ifPresentOrElse(
              label ->
                  spec.paramLabel(label)
                      .type(option.isRepeatable() ? List.class : String.class)
                      .auxiliaryTypes(String.class)
                      .converters(text -> checked(option, text)),
              () -> spec.type(boolean.class));
      offered.put(option.name(), spec.build());
      command.addOption(offered.get(option.name()));
    }
  }

  /** Reads the files anew on each call. */
  Verifier load(Terminal terminal) throws IOException {
    Verifier.Builder builder = Verifier.builder().warnings(terminal::warning);
    offered.forEach(
        (name, spec) -> {
          Object given = spec.getValue();
          Stream<?> values =
              given instanceof List<?> list ? list.stream() : Stream.ofNullable(given);
          values.forEach(value -> builder.option(name, value.toString()));
        });
    return builder.build();
  }

  private static String checked(Option option, String text) {
    return Values.converted(
        text,
        value -> {
          option.check(value);
          return value;
        });
  }
}
