package io.sigsift.cli.summary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sigsift.Input;
import io.sigsift.Session;
import io.sigsift.Summary;
import io.sigsift.Verifier;
import io.sigsift.cli.Call;
import io.sigsift.cli.terminal.Screen;
import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SummaryTextTest {
  private static final SigningKey KEY = SigningKey.fromSeed(KeyAlgorithm.P256, 1);

  @TempDir Path folder;

  private String summaryOf(List<byte[]> packets) throws IOException {
    ByteArrayOutputStream input = new ByteArrayOutputStream();
    packets.forEach(input::writeBytes);
    return Call.of(
            "verify",
            "--threads",
            1,
            "--trust",
            Files.write(folder.resolve("key"), KEY.publicKey()),
            Files.write(folder.resolve("input"), input.toByteArray()))
        .out();
  }

  @Test
  void countsOneMerkleMissForATreeAndWarnsOfSha1() throws IOException {
    List<byte[]> leaves =
        CcnxSigner.of(KEY)
            .withTreeDigest("SHA-1")
            .batch(List.of("/a", "/b", "/c"), Collections.nCopies(3, new byte[1]));

    assertThat(summaryOf(leaves))
        .contains("cache hits 2, misses 1", "SHA-1 protects 3 valid records", "passed");
  }

  @Test
  void saysOnceThatATraceIsAnonymised() throws IOException {
    byte[] zeroed = NdnSigner.digest().data("/a", new byte[9]);
    Arrays.fill(zeroed, zeroed.length - 32, zeroed.length, (byte) 0);

    assertThat(summaryOf(List.of(zeroed, zeroed)))
        .containsOnlyOnce("this trace is anonymised: 2 packets");
  }

  @Test
  void pointsToTheSimdEngineOnlyAfterALongRunThatItWouldHaveShortened() throws IOException {
    assumeTrue(
        Verifier.builder()
            .engine("simd")
            .warnings(warning -> {})
            .build()
            .engine()
            .startsWith("simd"));
    SigningKey costly = SigningKey.fromSeed(KeyAlgorithm.P384, 1);
    byte[] packet = NdnSigner.byKeyDigest(costly).data("/a", new byte[1]);
    Path input = Files.write(folder.resolve("input"), packet);
    for (int i = 1; i < 1600; i++) {
      Files.write(input, packet, StandardOpenOption.APPEND);
    }
    for (String engine : List.of("conscrypt", "simd")) {
      Verifier verifier =
          Verifier.builder()
              .trust(costly.publicKey())
              .engine(engine)
              .cache(false)
              .threads(1)
              .build();
      try (Session session = verifier.open()) {
        Summary run = session.verify(Input.files(input), result -> {});
        assertThat(
                LongStream.of(1, 3, 60)
                    .mapToObj(
                        seconds ->
                            new SummaryText(
                                    verifier,
                                    run,
                                    session.counters(),
                                    new Census(),
                                    seconds * 1_000_000_000)
                                .print(Screen.PLAIN)))
            .map(text -> text.contains("note       --engine simd would have shortened this run"))
            .containsExactly(false, engine.equals("conscrypt"), false);
      }
    }
  }
}
