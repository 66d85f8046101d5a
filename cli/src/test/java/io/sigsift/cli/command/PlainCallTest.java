package io.sigsift.cli.command;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Option;
import io.sigsift.cli.terminal.Terminal;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class PlainCallTest {
  private static final Terminal TERMINAL =
      new Terminal(OutputStream.nullOutputStream(), OutputStream.nullOutputStream(), false);

  private static final List<String> OTHER_OPTIONS =
      List.of(
          "--format",
          "--report",
          "--annotate",
          "--summary",
          "--follow",
          "--only",
          "--help",
          "--",
          "-x",
          "--threads=2");

  private static final List<String> VALUES =
      List.of(
          "a",
          "/a=b",
          "2",
          "-1",
          "-",
          "",
          "true",
          "jsonl",
          "CSV",
          "simd",
          "any",
          "off",
          "60s",
          "a,b",
          "\"a b\"",
          "@a",
          "${user.home}",
          "verify",
          "2030-01-01T00:00:00Z",
          "a\0");

  private static List<Object> meaningOf(VerifyCommand command) {
    return Arrays.asList(
        command.arguments.arguments,
        command.format,
        command.report,
        command.annotated,
        command.summaryFile,
        command.follow,
        command.only,
        Option.all().stream()
            .map(
                option ->
                    command.trust.valuesOf(option).stream()
                        .filter(value -> option.valueLabel().isPresent() || !value.equals("false"))
                        .toList())
            .toList());
  }

  @Test
  void whateverItTakesMeansTheSameToPicocli() throws IOException {
    List<String> options =
        Stream.concat(Option.all().stream().map(option -> "--" + option), OTHER_OPTIONS.stream())
            .toList();
    Random random = new Random(1);
    int taken = 0;
    for (int round = 0; round < 3000; round++) {
      List<String> words = new ArrayList<>(List.of("verify"));
      String option = "";
      for (int i = random.nextInt(4); i >= 0; i--) {
        option =
            option.isEmpty() || random.nextBoolean()
                ? options.get(random.nextInt(options.size()))
                : option;
        words.add(option);
        for (int values = random.nextInt(3); values > 0; values--) {
          words.add(VALUES.get(random.nextInt(VALUES.size())));
        }
      }
      VerifyCommand plain =
          PlainCall.read(TERMINAL, ConfigFiles.of(), words.toArray(String[]::new));
      if (plain != null) {
        VerifyCommand parsed = new VerifyCommand(TERMINAL, ConfigFiles.of());
        new CommandLine(parsed)
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setOverwrittenOptionsAllowed(true)
            .parseArgs(words.subList(1, words.size()).toArray(String[]::new));
        assertThat(meaningOf(plain)).as("%s", words).isEqualTo(meaningOf(parsed));
        taken++;
      }
    }
    assertThat(taken).isBetween(100, 2000);
  }
}
