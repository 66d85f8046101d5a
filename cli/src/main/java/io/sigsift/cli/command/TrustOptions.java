package io.sigsift.cli.command;

import static java.util.Objects.requireNonNull;

import io.sigsift.Option;
import io.sigsift.Verifier;
import io.sigsift.cli.terminal.Terminal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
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

  /** The values of a {@link PlainCall}, by the name of their option. */
  private final Map<String, List<String>> plain = new HashMap<>();

  void add(Option option, String value) {
    if (!option.isRepeatable() || !plain.containsKey(option.name())) {
      plain.put(option.name(), new ArrayList<>());
    }
    requireNonNull(plain.get(option.name())).add(value);
  }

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
    for (Option option : Option.all()) {
      for (String value : valuesOf(option)) {
        builder.option(option.name(), value);
      }
    }
    return builder.build();
  }

  List<String> valuesOf(Option option) {
    OptionSpec spec = offered.get(option.name());
    if (spec == null) {
      return plain.getOrDefault(option.name(), List.of());
    }
    Object given = spec.getValue();
    Stream<?> values = given instanceof List<?> list ? list.stream() : Stream.ofNullable(given);
    return values.map(Object::toString).toList();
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
