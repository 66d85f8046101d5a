package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FollowTest {
  private static final SigningKey ROOT = SigningKey.fromSeed(KeyAlgorithm.P256, 1);
  private static final SigningKey USER = SigningKey.fromSeed(KeyAlgorithm.P256, 2);
  private static final byte[] DATA = NdnSigner.of(USER, "/a/KEY/1").data("/a/1", new byte[1]);
  private static final byte[] CERTIFICATE =
      NdnSigner.byKeyDigest(ROOT)
          .certificate(
              "/a/KEY/1/r/v=1",
              USER.publicKey(),
              Instant.EPOCH,
              Instant.parse("2200-01-01T00:00:00Z"));

  @TempDir Path folder;
  private Process process;
  private BufferedReader lines;

  private void start(String format, String keyWait) throws IOException {
    process =
        Call.process(
                List.of(),
                "verify",
                "--follow",
                "--key-wait",
                keyWait,
                "--format",
                format,
                "--trust",
                Files.write(folder.resolve("root"), ROOT.publicKey()),
                "-")
            .start();
    lines = process.inputReader(UTF_8);
  }

  private void send(byte[] bytes) throws IOException {
    process.getOutputStream().write(bytes);
    process.getOutputStream().flush();
  }

  @AfterEach
  void stop() {
    process.destroyForcibly();
  }

  @Test
  void holdsAPacketUntilItsKeyComesAndSummarisesOnASignal() throws Exception {
    start("jsonl", "1h");
    send(DATA);
    send(CERTIFICATE);

    assertThat(lines.readLine()).contains("\"/a/1\"", "\"valid\"");
    assertThat(lines.readLine()).contains("/a/KEY/1/r", "\"valid\"");
    process.toHandle().destroy();
    assertThat(new String(process.getErrorStream().readAllBytes(), UTF_8)).contains("2: 2 valid");
    assertThat(process.waitFor()).isZero();
  }

  @Test
  void givesUpOnAKeyWhileTheInputIsSilent() throws Exception {
    start("text", "50ms");
    send(DATA);

    assertThat(lines.readLine()).startsWith("frame 1  no-key");
    send(CERTIFICATE);
    send(DATA);
    process.getOutputStream().close();
    assertThat(lines.lines()).anyMatch(line -> line.contains("3: 2 valid, 1 no-key"));
  }

  @Test
  void printsAnEnvelopeBeforeTheNextLineComes() throws Exception {
    start("csv", "0");
    send(DsseSigner.of(ROOT).envelope("=cmd|\u001b[2J,\"", new byte[1]));

    assertThat(lines.readLine()).startsWith("input,");
    assertThat(lines.readLine())
        .as("no formula and no escape sequence")
        .contains(",\"'=cmd|\\u001b[2J,\"\"\",valid,");
  }
}
