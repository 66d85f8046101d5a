package io.sigsift.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Result;
import io.sigsift.Verifier;
import io.sigsift.cli.record.OutputFormat;
import io.sigsift.cli.terminal.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GuardLogTest {
  @ParameterizedTest
  @CsvSource({"10, 1025", "1048576, 4"})
  void anUnreadLogHoldsUpNobodyKeepsLittleAndCountsTheRest(int bytesEach, int mostKept)
      throws IOException {
    CompletableFuture<Void> read = new CompletableFuture<>();
    ByteArrayOutputStream out =
        new ByteArrayOutputStream() {
          @Override
          public synchronized void write(byte[] bytes, int from, int length) {
            read.join();
            super.write(bytes, from, length);
          }
        };
    Terminal terminal = new Terminal(out, OutputStream.nullOutputStream(), false);
    Result refused = Verifier.builder().build().verify(new byte[1]);
    GuardLog log = new GuardLog(terminal, OutputFormat.TEXT.lines(terminal));

    for (int i = 0; i < 5000; i++) {
      log.refused(refused, Instant.EPOCH, bytesEach);
    }
    assertThat(5000 - log.missed()).isBetween(mostKept - 1L, (long) mostKept);

    read.complete(null);
    log.close();
    assertThat(out.toString(UTF_8).lines().count() + log.missed()).isBetween(4999L, 5000L);
  }
}
