package io.sigsift.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import org.junit.jupiter.api.Test;

class ProgressTest {
  @Test
  @SuppressWarnings("try")
  void drawsABarOnATerminalAndWipesIt() throws InterruptedException {
    ByteArrayOutputStream err = new ByteArrayOutputStream();

    try (Progress progress =
        new Progress(
            new Terminal(OutputStream.nullOutputStream(), err, true),
            () -> 4000,
            () -> 1000,
            "KB",
            1000)) {
      while (err.size() == 0) {
        Thread.sleep(10);
      }
    }

    assertThat(err.toString(UTF_8)).matches("(\r\\[#{7}-{23}]  25%  1 of 4 KB\r)+\r +\r");
  }

  @Test
  void showsOnlyTheCountWhileTheTotalIsUnknown() {
    assertThat(Progress.line(2_000_000, -1, "KB", 1000)).isEqualTo("2,000 KB");
  }
}
