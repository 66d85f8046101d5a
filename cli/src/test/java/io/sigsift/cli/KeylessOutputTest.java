package io.sigsift.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeylessOutputTest {
  private static final String SAMPLE = "../datasets/samples/sigstore/";
  private static final String WORKFLOW =
      "https://git.example.org/tools/widget/.ci/release.yml@refs/heads/main";

  private static Call verify(Object... options) {
    return Call.of(
        Stream.concat(
                Stream.of("verify", "--config", SAMPLE + "signers.toml", SAMPLE + "bundles.jsonl"),
                Stream.of(options))
            .toArray());
  }

  @Test
  void recordsCarryTheSigner() {
    assertThat(verify("--format", "jsonl").out().lines().findFirst().orElseThrow())
        .contains(
            "\"identity\":\""
                + WORKFLOW
                + "\",\"issuer\":\"https://oidc.example.org\",\"signed_at\":\"2025-03-10T12:00:00Z\"");
    assertThat(verify("--format", "csv").out())
        .contains(
            ",identity,issuer,signed_at\n",
            WORKFLOW + ",https://oidc.example.org,2025-03-10T12:00:00Z\n");
  }

  @Test
  void theSummaryAndTheReportGroupByIdentity(@TempDir Path folder) {
    assertThat(verify().out())
        .contains(
            "3 signed by " + WORKFLOW + " (https://oidc.example.org)",
            "\n  1 signed by " + WORKFLOW + "-test (https://oidc.example.org)\n",
            "\n  1 signed by " + WORKFLOW + " (no issuer)\n");
    assertThat(verify("--report", folder.resolve("report.html")).status()).isOne();
    assertThat(folder.resolve("report.html")).content().contains("a keyless identity");
  }
}
