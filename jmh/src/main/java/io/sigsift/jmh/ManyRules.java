package io.sigsift.jmh;

import static java.util.Objects.requireNonNull;

import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A configuration of 1,000 site rules of every sort. Many begin as the generated names do, some
 * with stars, and a policy and a further anchor cover every packet, so that no search ends early.
 */
final class ManyRules {
  private static final int OF_EACH_SORT = 250;

  private ManyRules() {}

  static Path write(Generated generated) throws IOException {
    Path folder = requireNonNull(generated.file().getParent());
    Files.write(
        folder.resolve("partner.der"), SigningKey.fromSeed(KeyAlgorithm.P256, -1).publicKey());
    return Files.write(
        folder.resolve("site.toml"),
        List.of(
            list("accept", i -> "digest=" + prefix(i) + "/ping"),
            list("policy-for", i -> i == 0 ? "/bench/*/*=default" : prefix(i) + "=any"),
            list("trust-for", i -> (i == 0 ? "/bench" : prefix(i)) + "=partner.der"),
            list("distrust-name", i -> prefix(i) + "/KEY")));
  }

  private static String prefix(int number) {
    return List.of("/site", "/bench/site", "/bench/*/app", "/*/*/*/part").get(number % 4) + number;
  }

  private static String list(String option, IntFunction<String> rule) {
    return IntStream.range(0, OF_EACH_SORT)
        .mapToObj(rule)
        .collect(Collectors.joining("\",\n  \"", option + " = [\n  \"", "\",\n]"));
  }
}
