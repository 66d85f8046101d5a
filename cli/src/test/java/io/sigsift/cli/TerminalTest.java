package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.ConfigFile;
import io.sigsift.Option;
import io.sigsift.cli.command.ConfigFiles;
import io.sigsift.cli.terminal.Screen;
import io.sigsift.cli.terminal.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** What a person at a terminal meets. */
class TerminalTest {
  private static final String COLOUR = "\u001b\\[[0-9;]*m";

  @TempDir Path folder;

  private static String onTerminal(Map<String, String> environment, String... args) {
    ByteArrayOutputStream both = new ByteArrayOutputStream();
    Screen screen = Screen.of(true, "80", environment);
    Main.run(new Terminal(both, both, false, screen, screen), args);
    return both.toString(UTF_8);
  }

  private static Map<String, CommandLine> commands() throws IOException {
    Terminal nowhere =
        new Terminal(OutputStream.nullOutputStream(), OutputStream.nullOutputStream(), false);
    return Commands.commandLine(nowhere, ConfigFiles.of(), "").getSubcommands();
  }

  @Test
  void hasColourOnlyOnATerminalThatWantsIt() {
    String[] call = {"verify", "--trust", Call.ROOT, Call.TESTBED};
    assertThat(onTerminal(Map.of(), call)).contains("\u001b[1;31mFAILED");
    assertThat(onTerminal(Map.of("NO_COLOR", "1"), call)).doesNotContainPattern(COLOUR);
    assertThat(onTerminal(Map.of("TERM", "dumb"), call)).doesNotContainPattern(COLOUR);
    assertThat(Call.of((Object[]) call).out()).doesNotContainPattern(COLOUR);
  }

  @Test
  void everythingFitsEightyColumns() throws IOException {
    List<String[]> calls = new ArrayList<>();
    calls.add(new String[] {"--help"});
    commands().keySet().forEach(command -> calls.add(new String[] {"help", command}));
    for (String call :
        List.of(
            "verify",
            "verify --follow",
            "explain --frame 14",
            "keys",
            "verify --at now --distrust-name /example/campus")) {
      calls.add((call + " --trust " + Call.ROOT + " " + Call.TESTBED).split(" "));
    }
    for (String[] call : calls) {
      assertThat(onTerminal(Map.of(), call).replaceAll(COLOUR, "").lines())
          .hasSizeGreaterThan(5)
          .allSatisfy(line -> assertThat(line).hasSizeLessThanOrEqualTo(80));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "verfy x, verify",
    "help verfy, verify",
    "verify --trsut f x, --trust",
    "verify --trsut=f, --trust",
    "verify --policy anny x, any",
    "verify --format json x, jsonl",
    "verify --only invlaid x, invalid",
    "verify --accept digset=/a x, digest",
    "keygen --algorithm p265 k, p256"
  })
  void asksWhatWasMeant(String call, String meant) {
    Call result = Call.of((Object[]) call.split(" "));
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains("did you mean '" + meant + "'?");
  }

  @Test
  void explainListsTheNearestNames() {
    assertThat(Call.of("explain", "--name", "/example/campus/alice/invoice", Call.TESTBED).err())
        .containsPattern("nearest names:\n  frame \\d+  /example/campus/alice/invoice/");
  }

  @Test
  void warnsThatACapturesFramesHaveTheirOwnTimes() {
    assertThat(Call.of("verify", "--at", "2030-01-01", Call.TESTBED).err())
        .contains("--at has no effect");
  }

  @Test
  void aConfigurationMayHoldTheOptionsOfEveryCommand() throws IOException {
    Set<String> names = new TreeSet<>();
    commands()
        .values()
        .forEach(
            command ->
                command
                    .getCommandSpec()
                    .options()
                    .forEach(option -> names.add(option.longestName().substring(2))));
    names.removeAll(List.of("help", "version"));
    Option.all().forEach(option -> names.remove(option.name()));
    Path config =
        Files.write(
            folder.resolve("all.toml"), names.stream().map(name -> name + " = 'x'").toList());

    assertThat(ConfigFile.read(config).commandOptions())
        .extracting(ConfigFile.Entry::name)
        .containsExactlyElementsOf(names);
  }

  @Test
  void theCommandLineOverridesACommandsOwnOptionsToo() throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("site.toml"),
            "format = 'csv'\nonly = ['invalid']\nallow-unsigned = true\nlisten = 'unix:s'");
    Call call =
        Call.of(
            "verify",
            "--format",
            "jsonl",
            "--only",
            "replayed",
            "--allow-unsigned=false",
            "--config=" + config,
            "--trust",
            Call.ROOT,
            Call.TESTBED);
    assertThat(call.out().lines()).hasSize(2).allMatch(line -> line.startsWith("{"));
    assertThat(call.err()).contains("307 of");

    for (String wrong :
        List.of("format = 'xml'", "format = ['csv']", "key-wait = 'soon'", "follow = 3")) {
      Files.writeString(config, "\n" + wrong);
      assertThat(Call.of("verify", "--config", config, Call.TESTBED).err())
          .startsWith("sigsift: " + config + ":2: ");
    }
    assertThat(Call.of("serve", "--listen", "unix:s", "--since", "now").err())
        .contains("--since is for captures");
  }

  @Test
  void theFirstMinuteIsAsTheReadmeSays() {
    Path sample = Path.of(Call.TESTBED).getParent();
    Call healthy =
        Call.of("verify", "--config", sample.resolve("site.toml"), sample.resolve("healthy.pcap"));
    assertThat(healthy.status()).isZero();
    assertThat(healthy.err()).isEmpty();
    assertThat(Call.of("verify", "--config", sample.resolve("site.toml"), Call.TESTBED).out())
        .contains("FAILED: 3 of 2,460");
  }
}
