package io.sigsift.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SignCommandTest {
  @TempDir Path folder;

  /** A word that starts with '@' names a file in the folder. */
  private Call call(String line) {
    return Call.of((Object[]) line.replace("@", folder + File.separator).split(" "));
  }

  @BeforeEach
  void makeAChainAndAFile() throws IOException {
    assertThat(call("keygen --name /org @root").status()).isZero();
    Files.write(folder.resolve("file"), new byte[1000]);
  }

  @ParameterizedTest
  @CsvSource({
    "p256,--as data --segment-size 300,5",
    "p224,--as interest --sequence 1,2",
    "ed25519,--as command,2",
    "rsa2048,--as data,2",
    "p521,--as interest,2"
  })
  void whatItSignsVerifiesUpToTheRoot(String algorithm, String options, int records) {
    call("keygen --algorithm " + algorithm + " --name /org/amy --issuer @root.key @amy");
    call("sign --key @amy.key --name /org/amy/x " + options + " @file -o @out");

    assertThat(call("verify --trust @root.ndncert @out @amy.ndncert").out())
        .contains(records + ": " + records + " valid");
  }

  @ParameterizedTest
  @CsvSource({
    "--as ccnx --name /v --tree 3 --segment-size 100,ccnx:/v/%00%09",
    "--as dsse --payload-type a/b --pae 0.1.0,0.1.0"
  })
  void signsObjectsAndEnvelopes(String options, String inRecords) {
    call("sign --key @root.key " + options + " @file -o @out");
    Call verified = call("verify --format csv --trust @root.pub @out");

    assertThat(verified.out()).contains(inRecords);
    assertThat(verified.status()).isZero();
  }

  @Test
  void signsWithASecret() {
    call("keygen --algorithm hmac @shared");
    call("sign --hmac /s=@shared.secret --name /x @file -o @out");

    assertThat(call("verify --hmac /s=@shared.secret @out").status()).isZero();
  }

  @Test
  void keepsKeysPrivateAndOverwritesNothingUnasked() throws IOException {
    byte[] key = Files.readAllBytes(folder.resolve("root.key"));

    assertThat(
            PosixFilePermissions.toString(
                Files.getPosixFilePermissions(folder.resolve("root.key"))))
        .isEqualTo("rw-------");
    assertThat(call("keygen @root").err()).contains("root.key: already exists");
    assertThat(call("sign --digest --name /x @file -o @root.key").err()).contains("already exists");
    assertThat(call("sign --key @root.key --name /x @file -o @root.key --force").err())
        .contains("also an input");
    assertThat(call("sign --key @root.pub --name /x @file -o @out").err())
        .contains("root.pub: this is a public key");
    assertThat(folder.resolve("root.key")).hasBinaryContent(key);
    assertThat(folder.toFile().list()).hasSize(4);
  }
}
