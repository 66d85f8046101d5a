package io.sigsift.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.SigningKey;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LargeEnvelopeTest {
  @Test
  void verifiesAHundredMegabytesAndRefusesThemPastTheLimit(@TempDir Path folder) throws Exception {
    SigningKey key = SigningKey.fromSeed(KeyAlgorithm.P256, 1);
    Path trust = Files.write(folder.resolve("key"), key.publicKey());
    Path input = folder.resolve("envelopes");
    try (OutputStream out = Files.newOutputStream(input)) {
      out.write(DsseSigner.of(key).envelope("a/b", new byte[100_000_000]));
      out.write('\n');
      out.write(DsseSigner.of(key).envelope("a/b", new byte[1]));
    }

    assertThat(
            Call.finish(
                    Call.process(List.of("-Xmx1200m"), "verify", "--trust", trust, input).start())
                .out())
        .contains("2: 2 valid");
    assertThat(
            Call.finish(
                    Call.process(List.of("-Xmx256m"), "verify", "--trust", trust, input).start())
                .out())
        .contains("too-large", "MiB of JSON", "2: 1 valid, 1 unsupported");
  }

  @Test
  void tryingManyKeysKeepsNoCopyOfThePayloadForEach(@TempDir Path folder) throws Exception {
    Path keys = Files.createDirectory(folder.resolve("keys"));
    for (int seed = 1; seed <= 60; seed++) {
      Files.write(
          keys.resolve(seed + ".der"), SigningKey.fromSeed(KeyAlgorithm.ED25519, seed).publicKey());
    }
    Path input =
        Files.write(
            folder.resolve("envelope"),
            DsseSigner.of(SigningKey.fromSeed(KeyAlgorithm.ED25519, 0))
                .envelope("a/b", new byte[3 << 20]));

    assertThat(
            Call.finish(Call.process(List.of("-Xmx96m"), "verify", "--trust", keys, input).start())
                .out())
        .contains("1: 1 invalid");
  }
}
