package io.sigsift.sigstore;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.Verifier;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Bundles under test authorities, each with one thing changed. @sigstore/verify and cosign were run
 * on them.
 */
final class Recorded {
  static final String IDENTITY =
      "https://git.example.org/tools/widget/.ci/release.yml@refs/heads/main";
  static final String ISSUER = "https://oidc.example.org";

  private Recorded() {}

  static Path file(String set, String name) {
    return Path.of("src/test/resources", set, name);
  }

  static Verifier.Builder trusting(String set) {
    return Verifier.builder()
        .trust(file(set, "trusted_root.json"))
        .threads(2)
        .warnings(warning -> {});
  }

  static String bundle(String set, int number) {
    try {
      return Files.readAllLines(file(set, "bundles.jsonl")).get(number - 1);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The first string of this member. */
  static String member(String json, String name) {
    Matcher value = Pattern.compile("\"" + name + "\":\\s*\"([^\"]*)\"").matcher(json);
    assertThat(value.find()).as(name).isTrue();
    return value.group(1);
  }

  static List<Result> run(Verifier.Builder options, String set) throws IOException {
    List<Result> records = new ArrayList<>();
    options.build().verify(file(set, "bundles.jsonl"), records::add);
    return records;
  }

  /** The reason, or else the verdict. */
  static String outcome(Result result) {
    return result.reason().map(Reason::code).orElse(result.verdict().code());
  }
}
