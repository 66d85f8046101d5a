package io.sigsift.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Session;
import io.sigsift.Verifier;
import io.sigsift.sign.NdnSigner;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys as ndnsec keeps them; see the README beside the files. */
class NdnsecTest {
  private static final Path HOME = Path.of("src/test/resources/ndnsec");
  private static final Path PIB = HOME.resolve("pib.db");

  @TempDir Path folder;

  private Path passphrase(String text) throws IOException {
    return Files.writeString(folder.resolve("passphrase"), text + "\r\n");
  }

  private Call sign(Path key, String name, Object... options) {
    return Call.of(
        Stream.concat(
                Stream.of(
                    "sign",
                    "--key",
                    key,
                    "--name",
                    name,
                    HOME.resolve("README.md"),
                    "--force",
                    "-o",
                    folder.resolve("signed")),
                Stream.of(options))
            .toArray());
  }

  private Call verify(Object... options) {
    return Call.of(
        Stream.concat(
                Stream.of("verify", "--at", "2030-01-01", folder.resolve("signed")),
                Stream.of(options))
            .toArray());
  }

  @ParameterizedTest
  @ValueSource(strings = {"amy", "bea"})
  void signsWithASafeBagAndVerifiesWithThePib(String user) throws IOException {
    Path bag = HOME.resolve(user + ".safebag");
    assertThat(sign(bag, "/lab/" + user + "/note", "--passphrase-file", passphrase("pässword")))
        .isEqualTo(new Call(0, "", ""));
    assertThat(verify("--trust", "/lab=" + PIB, "--certs", PIB).status()).isZero();
    assertThat(verify("--trust", "/lab=" + HOME, "--certs", HOME).status()).isZero();
    assertThat(verify("--trust", "/lab=" + PIB).out())
        .as("only the named identity is read")
        .contains("1 no-key");
    assertThat(verify("--trust", "/elsewhere=" + PIB, "--certs", PIB).out())
        .contains("1 untrusted");

    assertThat(sign(bag, "/a", "--passphrase-file", passphrase("wrong")).err())
        .contains("the passphrase is wrong");
  }

  @Test
  void signsWithEachKeyFileUnderItsCertificateInThePib() throws IOException {
    List<String> signers = new ArrayList<>();
    try (Stream<Path> keys = Files.list(HOME.resolve("ndnsec-key-file"))) {
      for (Path key : keys.filter(file -> file.toString().endsWith(".privkey")).toList()) {
        sign(key, "/note");
        signers.add(
            verify("--certs", PIB, "--format", "csv")
                .out()
                .replaceAll("(?s).*untrusted.*,(/[a-z/]+)/KEY.*", "$1"));
      }
    }
    assertThat(signers).containsExactlyInAnyOrder("/lab", "/lab/amy", "/lab/bea", "/elsewhere");
  }

  @Test
  void neverTrustsAWholePib() throws IOException {
    Files.write(folder.resolve("signed"), NdnSigner.digest().data("/a", new byte[0]));
    for (String trusted : List.of(PIB.toString(), HOME.toString(), "/nobody=" + PIB, "/=" + PIB)) {
      Call call = verify("--trust", trusted.replace(HOME.toString(), copyOfPib().toString()));
      assertThat(call.status()).isEqualTo(2);
      assertThat(call.err()).contains("It holds /elsewhere, /lab, /lab/amy, /lab/bea");
    }
  }

  private Path copyOfPib() throws IOException {
    Path copy = Files.createDirectories(folder.resolve("home"));
    Files.write(copy.resolve("pib.db"), Files.readAllBytes(PIB));
    return copy;
  }

  @Test
  void readsEveryPageOfALargePibAndSurvivesDamage() throws IOException {
    byte[] pib;
    try (InputStream in =
        new GZIPInputStream(Files.newInputStream(HOME.resolve("large-pib.db.gz")))) {
      pib = in.readAllBytes();
    }
    try (Session session = Verifier.builder().certificates(pib).build().open()) {
      assertThat(session.keys(Instant.now()))
          .hasSize(41)
          .anyMatch(key -> key.label().length() > 3000);
    }
    Random random = new Random(1);
    int refused = 0;
    for (int round = 0; round < 300; round++) {
      byte[] damaged =
          Arrays.copyOf(pib, round % 10 == 0 ? 16 + random.nextInt(pib.length - 16) : pib.length);
      for (int i = 0; i < 8; i++) {
        damaged[
                (random.nextInt(64) * 4096 + random.nextInt(round % 2 == 0 ? 24 : 4096))
                    % damaged.length] =
            (byte) random.nextInt();
      }
      try {
        Verifier.builder().trust("/many/1", damaged).warnings(warning -> {}).build();
      } catch (IOException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(30, 290);
  }

  @Test
  void refusesAPibWithAnUnfinishedChange() throws IOException {
    Path home = copyOfPib();
    Files.writeString(home.resolve("pib.db-journal"), "x");
    assertThat(verify("--certs", home.resolve("pib.db")).err()).contains("not finished");
  }

  @Test
  void keygenWritesASafeBagThatSignsAndIssues() throws IOException {
    Path secret = passphrase("two words");
    Path root = folder.resolve("root");
    Call.of("keygen", "--name", "/org", "--safebag", "--passphrase-file", secret, root);
    Call.of(
        "keygen",
        "--name",
        "/org/amy",
        "--valid",
        "10y",
        "--issuer",
        root + ".safebag",
        "--passphrase-file",
        secret,
        folder.resolve("amy"));

    assertThat(sign(folder.resolve("amy.key"), "/org/amy/note").err()).isEmpty();
    assertThat(
            verify("--trust", root + ".safebag", "--certs", folder.resolve("amy.ndncert")).status())
        .isZero();
    assertThat(sign(folder.resolve("amy.key"), "/org/bob/x", "--as", "interest").err())
        .contains("not under the key's identity, /org/amy");
    assertThat(
            Call.of("keygen", "--name", "/org", "--issuer", root + ".key", "--force", root).err())
        .contains("also an input");
  }

  @Test
  void warnsOfPacketsThatNoForwarderTakes() throws IOException {
    Path large = Files.write(folder.resolve("large"), new byte[20_000]);
    Function<String, String> warning =
        size ->
            Call.of(
                    "sign",
                    "--digest",
                    "--name",
                    "/a",
                    "--segment-size",
                    size,
                    large,
                    "--force",
                    "-o",
                    folder.resolve("signed"))
                .err();
    assertThat(warning.apply("8000")).isEmpty();
    assertThat(warning.apply("8800")).contains("forwarders stop at 8,800");
  }
}
