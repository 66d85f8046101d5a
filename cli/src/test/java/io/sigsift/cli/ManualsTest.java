package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.cli.command.ConfigFiles;
import io.sigsift.cli.terminal.Terminal;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ManualsTest {
  @TempDir static Path share;

  @BeforeAll
  static void write() throws IOException {
    Manuals.main(new String[] {share.toString()});
  }

  static Set<String> commands() throws IOException {
    return Commands.commandLine(Terminal.system(), ConfigFiles.of(), "").getSubcommands().keySet();
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyCommandHasAPageThatTheMainPageNames(String command) throws IOException {
    assertThat(page("sigsift-" + command)).contains("sigsift " + command + " [OPTIONS]");
    assertThat(page("sigsift")).contains(".BR sigsift\\-" + command + " (1)");
  }

  @Test
  void zshLearnsWhichOptionsRepeatAndGetsQuotesEscaped() throws IOException {
    assertThat(Files.readString(share.resolve("zsh/site-functions/_sigsift")))
        .startsWith("#compdef sigsift\n")
        .contains("'*--trust[", "'--allow-unsigned[", "ndnsec'\\''s");
  }

  @Test
  void bothShellsOfferTheValuesThatTheHelpLists() throws IOException {
    assertThat(Files.readString(share.resolve("zsh/site-functions/_sigsift")))
        .contains(":value:(text jsonl csv)");
    assertThat(Files.readString(share.resolve("bash-completion/completions/sigsift")))
        .contains("(\"text\" \"jsonl\" \"csv\")", "\"conscrypt\"", "\"no-key\"")
        .doesNotContainPattern("\"[A-Z_]+\" \"[A-Z_]+\"");
  }

  private static String page(String name) throws IOException {
    Path file = share.resolve("man/man1/" + name + ".1.gz");
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
