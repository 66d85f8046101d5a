package io.sigsift.cli;

import static io.sigsift.cli.Call.ROOT;
import static io.sigsift.cli.Call.TESTBED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sigsift.cli.command.Values;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VerifyCommandTest {
  private static final String COUNTS =
      "2,460: 928 valid, 302 digest, 1,225 unsigned, 1 invalid, 3 untrusted, 1 replayed";

  @Test
  void showsTheSamplesPlantedFaults() {
    Call call = Call.of("verify", "--trust", ROOT, TESTBED);

    assertThat(call.status()).isEqualTo(1);
    assertThat(call.out())
        .containsSubsequence(
            "1 invalid",
            "invoice/v=1797854415201/seg=7",
            "1 replayed",
            "lamp/on",
            "3 untrusted",
            "mallory",
            "alice/notice",
            "Next:",
            COUNTS,
            "records/s");
    assertThat(call.err()).isEmpty();
  }

  @Test
  void saysWhatToPassWhenNothingIsTrusted() {
    assertThat(Call.of("verify", TESTBED).out()).contains("no-key", "--certs FILE", "--trust");
  }

  @Test
  void recordsGoToStandardOutputAndTheSummaryToStandardError() {
    Call json = Call.of("verify", "--format", "jsonl", "--trust", ROOT, TESTBED);
    Call csv = Call.of("verify", "--format", "csv", "--trust", ROOT, TESTBED);

    assertThat(json.out().lines())
        .hasSize(2460)
        .anyMatch(
            line ->
                line.matches(
                    "\\{\"input\":\"[^\"]+\",\"frame\":1975,\"time\":\"2026-[-0-9T:.]+Z\",\"source\":\"[^\"]+\",\"destination\":\"[^\"]+\",\"kind\":\"ndn-data\",\"name\":\"[^\"]+seg=7\",\"verdict\":\"invalid\",\"reason\":\"bad-signature\",\"algorithm\":\"ecdsa-sha256\",\"key\":\"[^\"]+\"}"));
    assertThat(csv.out().lines()).hasSize(2461).allMatch(line -> line.split(",", -1).length == 19);
    assertThat(List.of(json.err(), csv.err())).allMatch(err -> err.contains(COUNTS));
  }

  @ParameterizedTest
  @CsvSource({
    "verify,INPUT",
    "verify --wrong x,--wrong",
    "verify --threads 0 x,threads",
    "verify --engine fast x,unknown engine",
    "verify --at noon x,is not a time",
    "verify --trust missing x,missing: no such file",
    "verify --trust pom.xml x,not a public key",
    "verify pom.xml,pom.xml: not a capture",
    "verify missing,no such file",
    "verify --hmac pom.xml x,NAME=PATH",
    "verify --require-signed /a//b x,not an NDN name",
    "verify --certs pom.xml x,pom.xml",
    "frobnicate,frobnicate"
  })
  void aWrongCallGetsOneLineAndStatusTwo(String arguments, String cause) {
    Call call = Call.of((Object[]) arguments.split(" "));

    assertThat(call.status()).isEqualTo(2);
    assertThat(call.err()).hasLineCount(1).startsWith("sigsift: ").contains(cause);
  }

  @Test
  void verifiesTheOtherInputsWhenOneIsUnreadable() {
    Call call = Call.of("verify", "--trust", ROOT, "missing", TESTBED);

    assertThat(call.status()).isEqualTo(2);
    assertThat(call.out()).contains(COUNTS);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-12-21T12:00:00Z",
        "2026-12-21T13:00+01:00",
        "2026-12-21 12:00:00",
        "20261221T120000",
        "2026-12-21T14:00:00+0200"
      })
  void readsTimesAsPeopleWriteThem(String time) {
    assertThat(new Values.Time().convert(time)).isEqualTo("2026-12-21T12:00:00Z");
  }

  @Test
  void findsLateCertificatesOnStandardInput() throws Exception {
    assertThat(
            Call.finish(
                    Call.process(List.of(), "verify", "--trust", ROOT, "-")
                        .redirectInput(new File(TESTBED))
                        .start())
                .out())
        .contains(COUNTS);
  }

  @Test
  void aClosedPipeEndsTheRunQuietly() throws Exception {
    Process process = Call.process(List.of(), "verify", "--format", "jsonl", TESTBED).start();
    process.getInputStream().close();

    assertThat(process.getErrorStream()).isEmpty();
    assertThat(process.waitFor()).isEqualTo(Main.CLOSED_PIPE);
  }

  @Test
  void aFullDiskIsAnError() throws Exception {
    assumeTrue(new File("/dev/full").exists());
    Call call =
        Call.finish(
            Call.process(List.of(), "verify", "--format", "csv", TESTBED)
                .redirectOutput(new File("/dev/full"))
                .start());

    assertThat(call.status()).isEqualTo(2);
    assertThat(call.err()).hasLineCount(1).contains("cannot write");
  }

  @Test
  void saysWhyTheSimdEngineCannotRunAndUsesConscrypt() throws Exception {
    Call call =
        Call.finish(
            Call.process(
                    List.of("-Dsigsift.kernel.library=/missing.so"),
                    "verify",
                    "--engine",
                    "simd",
                    "--trust",
                    ROOT,
                    TESTBED)
                .start());

    assertThat(call.err()).hasLineCount(1).contains("the simd engine cannot run");
    assertThat(call.out()).contains(COUNTS, "engine     conscrypt");
  }

  @Test
  void fallsBackToTheJdkWithOneWarning() throws Exception {
    Call call =
        Call.finish(
            Call.process(List.of("-Dos.arch=unknown"), "verify", "--trust", ROOT, TESTBED).start());

    assertThat(call.err()).hasLineCount(1).contains("Conscrypt does not load");
    assertThat(call.out()).contains(COUNTS, "engine     jdk");
  }

  @Test
  void filtersNarrowWhatIsPrintedAndNeverWhatIsChecked() {
    Call call =
        Call.of(
            "verify",
            "--format",
            "jsonl",
            "--only",
            "valid,replayed",
            "--prefix",
            "/example/campus/alice/lamp",
            "--trust",
            ROOT,
            TESTBED);

    assertThat(call.out().lines())
        .hasSizeBetween(2, 20)
        .allMatch(line -> line.contains("/alice/lamp/"))
        .anyMatch(line -> line.contains("replayed"));
    assertThat(call.err()).contains(COUNTS);
    assertThat(call.status()).isEqualTo(1);
    assertThat(Call.of("verify", "--prefix", "/example/campus/al", "--trust", ROOT, TESTBED).out())
        .startsWith("records");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--report", "--annotate"})
  void neverWritesOverAnInputOrAKey(String option, @TempDir Path folder) throws IOException {
    Path input = Files.copy(Path.of(TESTBED), folder.resolve("input"));
    Path key = Files.copy(Path.of(ROOT), folder.resolve("key"));

    assertThat(
            Call.of(
                    "verify",
                    option,
                    Files.createSymbolicLink(folder.resolve("link"), input),
                    input)
                .err())
        .contains("also an input");
    assertThat(Call.of("verify", option, key, "--trust", key, input).err())
        .contains("also an input");
    assertThat(input).hasSameBinaryContentAs(Path.of(TESTBED));
    assertThat(folder.toFile().list()).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"verify", "explain", "keys", "keygen", "sign", "generate", "serve", "guard"})
  void everyCommandIsListedAndHasHelpWithAnExample(String command) {
    Call help = Call.of(command, "--help");

    assertThat(help.status()).isZero();
    assertThat(help.out())
        .containsSubsequence("Usage: sigsift " + command, "Example", "sigsift " + command);
    assertThat(Call.of("--help").out()).contains("  " + command + " ");
  }

  @Test
  void findsLateCertificatesInANamedPipe(@TempDir Path folder) throws Exception {
    assumeTrue(new File("/usr/bin/mkfifo").exists());
    Path pipe = folder.resolve("pipe");
    new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor();
    Process writer = new ProcessBuilder("cp", TESTBED, pipe.toString()).start();

    assertThat(Call.of("verify", "--trust", ROOT, pipe).out()).contains(COUNTS);
    assertThat(writer.waitFor()).isZero();
  }

  @Test
  void readsKeysAndAConfigurationFromPipes() throws Exception {
    for (String option : List.of("--trust", "--certs", "--config")) {
      Process process = Call.process(List.of(), "verify", option, "/dev/stdin", TESTBED).start();
      try (OutputStream in = process.getOutputStream()) {
        in.write(
            option.equals("--config")
                ? "threads = 1".getBytes(UTF_8)
                : Files.readAllBytes(Path.of(ROOT)));
      }
      assertThat(Call.finish(process).out()).as(option).contains("records    2,460");
    }
  }
}
