package io.sigsift.cli;

import static io.sigsift.cli.Call.ROOT;
import static io.sigsift.cli.Call.TESTBED;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExplainCommandTest {
  private static final SigningKey KEY = SigningKey.fromSeed(KeyAlgorithm.P256, 1);
  private static final byte[] DATA = NdnSigner.of(KEY, "/a/KEY/1").data("/a/b", new byte[10]);

  @TempDir Path folder;

  private String explain(byte[] input, String... options) throws IOException {
    Path key = Files.write(folder.resolve("key"), KEY.publicKey());
    return Call.of(
            Stream.concat(
                    Stream.of(
                        "explain",
                        "--frame",
                        "1",
                        "--trust",
                        key,
                        Files.write(folder.resolve("input"), input)),
                    Stream.of(options))
                .toArray())
        .out();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2459|valid|Anchor /example/KEY",
        "19|digest|signed ",
        "18|unsigned|Nonce",
        "1975|invalid|does not match   <-- fails",
        "2471|untrusted|not under the signer's identity   <-- fails",
        "2472|replayed|earlier Interest"
      })
  void explainsEachVerdictOfTheSample(int frame, String verdict, String detail) {
    Call call = Call.of("explain", "--trust", ROOT, TESTBED, "--frame", frame);
    boolean passes = verdict.equals("valid") || verdict.equals("unsigned");

    assertThat(call.out()).contains("frame " + frame, detail, "Verdict: " + verdict);
    assertThat(call.out().lines().filter(line -> line.endsWith("<-- fails")))
        .hasSize(passes || verdict.equals("digest") ? 0 : 1);
    assertThat(call.status()).isEqualTo(passes ? 0 : 1);
  }

  @Test
  void explainsTheVerdictsThatTheSampleLacks() throws IOException {
    byte[] unknownType = DATA.clone();
    unknownType[new String(DATA, ISO_8859_1).indexOf("\u001b\u0001\u0003") + 2] = 99;
    byte[] overrun = DATA.clone();
    overrun[11] = 127;

    assertThat(explain(DATA))
        .contains(
            "signed                  bytes 2-", "Key /a/KEY/1", "not found", "Verdict: no-key");
    assertThat(explain(Arrays.copyOf(DATA, 15)))
        .contains("/a/b", "cut element", "Verdict: incomplete");
    assertThat(explain(overrun)).contains("broken", "Verdict: malformed");
    assertThat(explain(unknownType)).contains("99", "Verdict: unsupported");
  }

  @Test
  void marksTheCertificateThatHadExpired() throws IOException {
    SigningKey user = SigningKey.fromSeed(KeyAlgorithm.P256, 2);
    Path certificate =
        Files.write(
            folder.resolve("certificate"),
            NdnSigner.byKeyDigest(KEY)
                .certificate("/u/KEY/1/a/v=1", user.publicKey(), Instant.EPOCH, Instant.EPOCH));

    assertThat(
            explain(
                NdnSigner.of(user, "/u/KEY/1").data("/u/x", new byte[1]),
                "--certs",
                certificate.toString()))
        .contains("to 1970-01-01T00:00:00Z   <-- fails", "certificate-expired");
  }

  @Test
  void showsALeafsPathAndAnEnvelopesSignatures() throws IOException {
    byte[] leaf =
        CcnxSigner.of(KEY)
            .batch(List.of("/a", "/b", "/c"), Collections.nCopies(3, new byte[1]))
            .get(1);
    byte[] envelope =
        DsseSigner.of(KEY, SigningKey.fromSeed(KeyAlgorithm.P256, 2)).envelope("a/b", new byte[1]);

    assertThat(explain(leaf))
        .containsSubsequence(
            "leaf, node 4",
            "with node 5",
            "node 2",
            "with node 3",
            "root, node 1",
            "Verdict: valid");
    assertThat(explain(envelope, "--threshold", "2"))
        .containsSubsequence(
            "DSSEv1 3 a/b 1 ",
            "2   <-- fails",
            "Signature 1",
            "matches P-256",
            "Signature 2",
            "no match",
            "below-threshold");
  }

  @Test
  void listsTheKeysThatWereTriedOnAnEnvelope() throws IOException {
    byte[] envelope =
        DsseSigner.of(SigningKey.fromSeed(KeyAlgorithm.P256, 2)).envelope("a/b", new byte[1]);

    assertThat(explain(envelope)).containsSubsequence("No given key fits", "tried", "P-256");
  }

  @Test
  void saysWhenAnAnchorsCertificateEnds() {
    assertThat(Call.of("keys", "--trust", ROOT, TESTBED).out())
        .contains("given, with a certificate that ends 2046-12-16T12:00:10Z");
  }

  @Test
  void findsAPacketByNameOrSaysThatThereIsNone() {
    assertThat(
            Call.of("explain", "--trust", ROOT, TESTBED, "--name", "/example/campus/alice/lamp/on")
                .out())
        .containsSubsequence("Verdict: valid", "Verdict: replayed");
    assertThat(Call.of("explain", TESTBED, "--frame", 1).err())
        .contains("frame 1 completes no packet");
  }

  @Test
  void listsKeysAsATreeAndExportsThemForLaterRuns() {
    Call keys = Call.of("keys", "--trust", ROOT, TESTBED, "--export", folder);

    assertThat(keys.out())
        .containsSubsequence(
            "/example/KEY/",
            "anchor",
            "\n    /example/campus/KEY/",
            "\n        /example/campus/bob/KEY/",
            "RSA-2048, trusted, signed 203 packets",
            "frame 2465");
    assertThat(
            Call.of("explain", "--trust", ROOT, "--certs", folder, TESTBED, "--frame", 1975).out())
        .contains(folder.resolve("example-campus-alice-").toString());
    assertThat(Call.of("verify", "--trust", folder, TESTBED).out()).contains("930 valid");
  }

  @Test
  void exportsCcnxKeysThatALaterRunCanTrust(@TempDir Path exported) {
    String traffic = "../datasets/samples/ccnx-udp/traffic.pcap";

    assertThat(Call.of("verify", traffic).out()).doesNotContainPattern("\\d valid");
    assertThat(Call.of("keys", traffic, "--export", exported).status()).isZero();
    assertThat(Call.of("verify", "--trust", exported, traffic).out()).containsPattern("\\d valid");
  }
}
