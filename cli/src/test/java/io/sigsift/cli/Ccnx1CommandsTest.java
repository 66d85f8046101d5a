package io.sigsift.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class Ccnx1CommandsTest {
  @TempDir Path folder;
  private final byte[] file = new byte[10_000];

  /** A word that starts with '@' names a file in the folder. */
  private Call call(String line) {
    return Call.of((Object[]) line.replace("@", folder + File.separator).split(" "));
  }

  @BeforeEach
  void makeAKeyAndAFile() throws IOException {
    call("keygen --algorithm p384 @key");
    new Random(1).nextBytes(file);
    // Equal chunks are one object, which is listed several times.
    Arrays.fill(file, 2000, 6000, (byte) 0);
    Files.write(folder.resolve("file"), file);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--tree 1", "--dialect ccnpy", "--tree 2", "--tree 100 --dialect ccnpy"})
  void whatItSignsVerifiesAndGivesTheFileBack(String options) throws IOException {
    call(
        "sign --as ccnx1 --key @key.key --name ccnx:/org/f --segment-size 300 "
            + options
            + " @file -o @out");

    assertThat(call("verify --trust @key.pub --extract @x @out").status()).isZero();
    assertThat(folder.resolve("x").toFile().list()).containsExactly("org_f");
    assertThat(folder.resolve("x/org_f")).hasBinaryContent(file);
  }

  @Test
  void aTreeWithAChangedObjectIsNotExtracted() throws IOException {
    call("sign --as ccnx1 --key @key.key --name /org/f --tree 2 @file -o @out");
    byte[] packets = Files.readAllBytes(folder.resolve("out"));
    packets[packets.length - 1] ^= 1;
    Files.write(folder.resolve("out"), packets);

    Call call = call("verify --trust @key.pub --extract @x @out");

    assertThat(call.status()).isOne();
    assertThat(call.err()).contains("ccnx:/org/f is not extracted: object");
    assertThat(folder.resolve("x")).isEmptyDirectory();
  }

  @Test
  void aKeyOrSizeThatTheFormatLacksIsRefused() throws IOException {
    call("keygen @p256");
    Files.write(folder.resolve("large"), new byte[70_000]);

    assertThat(call("sign --as ccnx1 --key @p256.key --name /f @file -o @out").err())
        .contains("RSA, P-384 or HMAC");
    assertThat(
            call("sign --as ccnx1 --key @key.key --name /f --segment-size 65500 @large -o @out")
                .err())
        .contains("65,535");
    assertThat(folder.resolve("out")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"--tree 1 --dialect ccnpy", "--tree 16 --copies 2", "--tree 1500"})
  void aWorkloadGetsTheVerdictsThatItWasMadeWith(String options) throws IOException {
    call(
        "generate --packets 2000 --size 50 --keys 1 --faults 0.05 --mix ccnx1:rsa2048,ccnx1:digest "
            + options
            + " @load");

    List<String> verdicts =
        call("verify --format jsonl --trust @load/anchors.pem @load/workload.pcap")
            .out()
            .lines()
            .map(line -> line.replaceFirst(".*\"verdict\":\"([a-z-]+).*", "$1"))
            .toList();

    assertThat(verdicts)
        .hasSizeGreaterThanOrEqualTo(2000)
        .isEqualTo(
            Files.readAllLines(folder.resolve("load/expected.tsv")).stream()
                .skip(1)
                .map(row -> row.substring(row.lastIndexOf('\t') + 1))
                .toList());
  }

  @Test
  void aTreeThatCcnpyWroteGivesItsFileBack() {
    String sample = "../datasets/samples/ccnx1-flic/";

    assertThat(
            call("verify --extract @x --trust "
                    + sample
                    + "key-publisher.pem "
                    + sample
                    + "traffic.pcap")
                .status())
        .isZero();
    assertThat(folder.resolve("x/example.org_log")).hasSize(3000);
  }

  @Test
  void ceforesTrafficHasTheVerdictsThatItsPageGives() {
    String sample = "../datasets/samples/ccnx1-cefore/";

    assertThat(
            Call.of(
                    "verify",
                    "--trust",
                    sample + "key-publisher.pem",
                    "--trust",
                    sample + "key-consumer.der",
                    sample + "traffic.pcap")
                .out())
        .contains("24: 7 valid, 3 digest, 13 unsigned, 1 untrusted");
  }
}
