package io.sigsift.cli.command;

import io.sigsift.Option;
import io.sigsift.Verifier;
import io.sigsift.cli.terminal.Terminal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/** Offers every option of the library, in each command that verifies. */
final class TrustOptions {
  /** What only a run of inputs has. */
  static final List<String> SPAN = List.of("since", "until");

  final List<Option> all = Option.all();
  final ConfigFiles configs;

  private final boolean ofService;

  /** By the option's name: where picocli or a {@link PlainCall} has put its values. */
  private final Map<String, Supplier<@Nullable Object>> given = new HashMap<>();

  TrustOptions(ConfigFiles configs, boolean ofService) {
    this.configs = configs;
    this.ofService = ofService;
  }

  void add(Option option, String value) {
    List<String> values = new ArrayList<>(option.isRepeatable() ? valuesOf(option) : List.of());
    values.add(value);
    given.put(option.name(), () -> values);
  }

  @Spec
  void offerIn(CommandSpec command) {
    for (Option option : all) {
      OptionSpec.Builder spec =
          OptionSpec.builder("--" + option.name())
              .description(option.description())
              .userObject(option)
              .hidden(ofService && SPAN.contains(option.name()));
      option
          .valueLabel()
          .ifPresentOrElse(
              label ->
                  spec.paramLabel(label)
                      .type(option.isRepeatable() ? List.class : String.class)
                      .auxiliaryTypes(String.class)
                      .converters(text -> checked(option, text)),
              () -> spec.type(Boolean.class));
      OptionSpec offered = spec.build();
      given.put(option.name(), offered::getValue);
      command.addOption(offered);
    }
  }

  Verifier load(Terminal terminal) throws IOException {
    return builder(configs).warnings(terminal::warning).build();
  }

  /** The command line's options over those of the files. */
  Verifier.Builder builder(ConfigFiles files) {
    Verifier.Builder builder = Verifier.builder();
    files.files().forEach(builder::config);
    for (Option option : all) {
      for (String value : option.name().equals("config") ? List.<String>of() : valuesOf(option)) {
        if (ofService && SPAN.contains(option.name())) {
          throw new IllegalArgumentException(
              "--" + option.name() + " is for captures; a service judges every packet");
        }
        builder.option(option.name(), value);
      }
    }
    return builder;
  }

  /** The options as they were typed, for another command. */
  List<String> words() {
    List<String> words = new ArrayList<>();
    for (Option option : all) {
      for (String value : valuesOf(option)) {
        String flag = "--" + option.name();
        words.addAll(
            option.valueLabel().isPresent()
                ? List.of(flag, value)
                : List.of(value.equals("true") ? flag : flag + "=false"));
      }
    }
    return words;
  }

  @SuppressWarnings("unchecked") // Lists are made of strings alone.
  List<String> valuesOf(Option option) {
    Supplier<@Nullable Object> place = given.get(option.name());
    Object value = place == null ? null : place.get();
    return value instanceof List<?> list
        ? (List<String>) list
        : value == null ? List.of() : List.of(value.toString());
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
