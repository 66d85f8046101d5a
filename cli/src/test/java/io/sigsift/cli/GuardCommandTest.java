package io.sigsift.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Wrong descriptions of links. What the guard does with right ones is tested beside it. */
class GuardCommandTest {
  private static final String A =
      "[link.a];listen='udp://127.0.0.1:7001';upstream='udp://127.0.0.1:7002'";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          monitor = true                                           | upstream is missing
          [link.a];listen='udp://127.0.0.1:1'                      | link a: upstream is missing
          [link.a];upstream='udp://127.0.0.1:1'                    | listen or forwarder is missing
          [link.a];listen='unix:s';upstream='udp://127.0.0.1:0'    | upstream needs a port
          [link.a];listen='sctp://a:1'                             | links.toml:2
          A;bind='tcp://127.0.0.1:1'                               | same protocol
          A;bind='udp://[::1]:1'                                   | IP version
          A;bind='udp://127.0.0.1:7001'                            | listen and bind are both
          A;forwarder='unix:s'                                     | either listen or forwarder
          A;forwarder='udp://127.0.0.1:7001'                       | its own upstream or forwarder
          A;forwarder='udp://127.0.0.1:7002'                       | are the same address
          A;socket-mode='660'                                      | only a Unix socket
          A;threads=1                                              | links.toml:4: 'threads' is no option of one link
          A;metrics='127.0.0.1:1'                                  | 'metrics' is no option of one link
          A;trust=['missing']                                      | links.toml:4
          A;[link.b];listen='udp://127.0.0.1:7001';upstream='udp://127.0.0.1:9' | the links a and b both listen
          [link.live];listen='unix:s';upstream='udp://127.0.0.1:1' | choose another
          """)
  void aWrongLinkIsAWrongCallThatNamesTheCause(String lines, String cause) throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("links.toml"), lines.replace("A;", A + ";").replace(';', '\n'));

    Call call = Call.of("guard", "--config", config);

    assertThat(call.status()).isEqualTo(2);
    assertThat(call.err()).contains(cause);
  }

  @Test
  void otherCommandsPassOverTheLinks() throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("links.toml"),
            (A + ";allow-unsigned=true;trust=['missing']").replace(';', '\n'));

    assertThat(Call.of("verify", "--config", config, "--format", "csv", Call.TESTBED).out())
        .isEqualTo(Call.of("verify", "--format", "csv", Call.TESTBED).out());
  }

  @Test
  void theCaptureOfAGuardedLinkFailsOnlyForItsForgeries() {
    String sample = "../datasets/samples/ndn-guard/";

    Call call = Call.of("verify", "--config", sample + "site.toml", sample + "link.pcap");

    assertThat(call.out()).containsSubsequence("frame 50", "frame 51", "FAILED: 2 of 47 records");
  }
}
