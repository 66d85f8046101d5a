package io.sigsift;

import static io.sigsift.Fixtures.key;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigFileTest {
  @TempDir Path folder;

  private Path config(String text) throws IOException {
    return Files.writeString(folder.resolve("site.toml"), text);
  }

  private static Map<String, List<String>> options(Verifier.Builder builder) throws IOException {
    return builder.build().rules().options();
  }

  @Test
  void otherCallsAddToListsAndOverrideSingleValuesInAnyOrder() throws IOException {
    Path file =
        config(
            "accept = 'digest=/a'\n"
                + "threads = 3\n"
                + "grace = 1.5\n"
                + "allow-unsigned = true\n"
                + "since = 2026-01-02T03:04:05Z\n"
                + "listen = 'unix:s'");
    assertThat(
            options(
                Verifier.builder()
                    .option("threads", "5")
                    .config(file)
                    .option("accept", "digest=/b")))
        .containsEntry("accept", List.of("digest=/a", "digest=/b"))
        .containsEntry("threads", List.of("5"))
        .containsEntry("grace", List.of("1.5"))
        .containsEntry("allow-unsigned", List.of("true"))
        .containsEntry("since", List.of("2026-01-02T03:04:05Z"));
    assertThat(ConfigFile.read(file).commandOptions())
        .extracting(ConfigFile.Entry::value)
        .containsExactly("unix:" + folder.resolve("s"));
  }

  @Test
  void pathsStartAtTheFilesFolderWhateverItsName() throws IOException {
    folder = Files.createDirectory(folder.resolve("a=b"));
    Files.write(folder.resolve("k=1"), key(1).publicKey());
    Path key = Files.write(folder.resolve("key"), key(2).publicKey());
    Path file =
        config(
            "trust = ['k=1', '/a/KEY/v=1=key']\n"
                + "trust-for = ['/p=key']\n"
                + "hmac = ['/h=key']\n"
                + "distrust = ['key']");

    Rules rules = Verifier.builder().config(file).build().rules();
    assertThat(rules.options())
        .containsEntry("trust", List.of(folder.resolve("k=1").toString(), "/a/KEY/v=1=" + key));
    assertThat(rules.files()).containsExactlyInAnyOrder(file, key, folder.resolve("k=1"));

    Verifier.Builder again = Verifier.builder().warnings(warning -> {});
    rules.options().forEach((name, values) -> values.forEach(value -> again.option(name, value)));
    assertThat(again.build().rules().files()).isEqualTo(rules.files());
  }

  @Test
  void endlessBracketsAreAMistakeLikeAnother() throws IOException {
    Path file = config("trust = " + "[".repeat(50_000));
    assertThatThrownBy(() -> ConfigFile.read(file)).hasMessageStartingWith(file + ":1: not TOML");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsItAsWindowsSavesIt(String encoding) throws IOException {
    Path file =
        Files.write(
            folder.resolve("w.toml"),
            "\ufeff# café\r\naccept = [\r\n'digest=/é',\r\n]\r\n".getBytes(encoding));
    assertThat(options(Verifier.builder().config(file)))
        .containsEntry("accept", List.of("digest=/é"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          distrust-nmae = ['/a']                     | 2 | did you mean 'distrust-name'
          allow_unsigned = true                      | 2 | did you mean 'allow-unsigned'
          trust = root.ndncert                       | 2 | not TOML
          threads = 1;threads = 2                    | 3 | not TOML
          [verify];threads = 1                       | 2 | is a table
          link = 'a'                                 | 2 | under [link.NAME]
          [link];upstream = 'a'                      | 3 | under [link.NAME]
          [[link]];upstream = 'a'                    | 2 | under [link.NAME]
          [link.'a b']                               | 2 | letters, digits
          [link.a];upstraem = 'a'                    | 3 | did you mean 'upstream'
          [link.a.b]                                 | 2 | is a table
          threads = [1, 2]                           | 2 | one value
          threads = 0                                | 2 | number of threads
          summary = true                             | 2 | takes a path
          trust = ["keys\\root"]                     | 2 | single quotes
          trust = ["C:\\Users"]                      | 2 | single quotes
          trust = true                               | 2 | not true or false
          no-cache = 'yes'                           | 2 | neither true nor false
          engine = 'smid'                            | 2 | did you mean 'simd'
          policy = 'anny'                            | 2 | did you mean 'any'
          policy = 'rules.conf'                      | 2 | no such file
          config = 'other.toml'                      | 2 | cannot name another
          accept = [;'digest=/a',;'invalid=/b']      | 4 | forgeries
          accept = [;'digest=/a',;'digest=b']        | 4 | must start with /
          trust = [;'missing.pem']                   | 3 | missing.pem: no such file
          certs = ['site.toml']                      | 2 | site.toml
          distrust = ['missing.pem']                 | 2 | no such file
          require-signed = ['/a//b']                 | 2 | not an NDN name
          policy-for = ['/a=any',;'/a=default']      | 3 | neither wins
          policy-for = ['ccnx:/a=site.toml']         | 2 | only for NDN
          since = 'now';until = '1h ago'             | 3 | is not before
          """)
  void aMistakeNamesItsFileLineAndCause(String lines, int line, String cause) throws IOException {
    Path file = config("# A comment.\n" + lines.replace(';', '\n'));
    assertThatThrownBy(() -> Verifier.builder().config(file).build())
        .hasMessageStartingWith(file + ":" + line + ": ")
        .hasMessageContaining(cause);
  }
}
