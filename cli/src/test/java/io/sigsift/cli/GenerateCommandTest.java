package io.sigsift.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GenerateCommandTest {
  private static final String MIXED =
      "--mix ndn:p256=4,ndn:digest,ndn:hmac,interest:ed25519,ccnx:p256=2 --tree 5 --keys 3 --zipf 1"
          + " --copies 2 --faults 0.2 --size 100 --packets 5000";

  @TempDir Path folder;

  private Call generate(String name, String options) {
    return Call.of(
        Stream.concat(Stream.of("generate", folder.resolve(name)), Stream.of(options.split(" ")))
            .toArray());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        MIXED,
        MIXED + " --container pcapng",
        MIXED + " --container raw --forge-every 3 --late-certificates",
        "--mix dsse:p256,dsse-0.1.0:ed25519 --faults 0.2 --packets 200"
      })
  void verifyGivesExactlyTheExpectedVerdicts(String options) throws IOException {
    String command =
        generate("load", options).out().strip().replace("sigsift verify", "verify --format csv");

    List<String> records =
        Call.of((Object[]) command.split(" "))
            .out()
            .lines()
            .map(line -> line.split(",", -1))
            .map(cells -> String.join("\t", cells[1], cells[5], cells[6], cells[7]))
            .toList();

    assertThat(records)
        .isEqualTo(Files.readAllLines(folder.resolve("load/expected.tsv")))
        .anyMatch(line -> line.endsWith("\tinvalid"))
        .anyMatch(line -> line.endsWith("\tvalid"));
  }

  @Test
  void theSeedFixesEveryByte() throws IOException {
    generate("a", MIXED);
    generate("b", MIXED);
    generate("c", MIXED + " --seed 2");

    assertThat(Files.mismatch(folder.resolve("a/workload.pcap"), folder.resolve("b/workload.pcap")))
        .isEqualTo(-1);
    assertThat(Files.mismatch(folder.resolve("a/workload.pcap"), folder.resolve("c/workload.pcap")))
        .isPositive();
    assertThat(generate("a", MIXED).err()).contains("not empty");
  }

  @Test
  void canForgeEverySecondPacketAndPutEachCertificateAfterItsKeysFirst() throws IOException {
    generate("late", "--packets 4 --keys 3 --forge-every 2 --late-certificates");

    assertThat(Files.readAllLines(folder.resolve("late/expected.tsv")))
        .map(row -> row.replaceFirst(".*/bench/0", ""))
        .endsWith(
            "/0/seq=0\tvalid",
            "/0/KEY/1/root/v=1\tvalid",
            "/1/seq=1\tinvalid",
            "/1/KEY/1/root/v=1\tvalid",
            "/2/seq=2\tvalid",
            "/2/KEY/1/root/v=1\tvalid",
            "/0/seq=3\tinvalid");
  }
}
