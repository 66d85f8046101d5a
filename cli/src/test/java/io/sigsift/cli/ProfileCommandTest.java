package io.sigsift.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramLogReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProfileCommandTest {
  private static final String SAMPLES = "../datasets/samples/";

  @TempDir Path folder;

  private static Call profile(Object... arguments) {
    return Call.of(
        Stream.concat(
                Stream.of("profile", "--rounds", 1, "--run-time", "1ms"), Stream.of(arguments))
            .toArray());
  }

  /** Each value under its JSON pointer. */
  private static Map<String, String> json(Object... arguments) throws IOException {
    Call call =
        profile(Stream.concat(Stream.of("--format", "json"), Stream.of(arguments)).toArray());
    assertThat(call.status()).as(call.err()).isZero();
    Map<String, String> values = new LinkedHashMap<>();
    try (JsonParser parser = new JsonFactory().createParser(call.out())) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        if (token.isScalarValue()) {
          values.put(parser.getParsingContext().pathAsPointer().toString(), parser.getText());
        }
      }
    }
    return values;
  }

  private static List<String> column(Map<String, String> json, String table, String field) {
    return json.keySet().stream()
        .filter(key -> key.matches("/" + table + "/\\d+/" + field))
        .map(json::get)
        .toList();
  }

  @Test
  void givesTheMixTheKeysAndTimesOfARecordedCapture() throws IOException {
    Map<String, String> json = json("--trust", Call.ROOT, Call.TESTBED);

    assertThat(json)
        .containsEntry("/records", "2460")
        .containsEntry("/input/invalid", "1")
        .containsEntry("/key_popularity/distinct", "5")
        .containsEntry("/keys/0/records", "724")
        .containsEntry("/operations/signed_records", "933")
        .containsKeys("/machine/processor", "/versions/java", "/latency/p99_us");
    assertThat(json.get("/options/given/0")).startsWith("--trust=").endsWith("root.ndncert");
    assertThat(column(json, "algorithms", "algorithm"))
        .containsExactly("none", "ecdsa-sha256", "sha256", "rsa-sha256");
    assertThat(column(json, "sizes", "records").stream().mapToInt(Integer::parseInt).sum())
        .isEqualTo(2460);
    assertThat(column(json, "stages", "stage"))
        .containsExactly("read", "keys", "decode", "hash", "cache", "signature", "trust", "record");
    assertThat(column(json, "stages", "seconds")).doesNotContain("0");
    assertThat(column(json, "engines", "engine")).startsWith("conscrypt", "jdk");
  }

  @ParameterizedTest
  @ValueSource(ints = {64, 512, 262_144})
  void predictsTheRealCacheFromARunWithoutOne(int entries) throws IOException {
    Map<String, String> json = json("--no-cache", "--trust", Call.ROOT, Call.TESTBED);
    Matcher real =
        Pattern.compile("([\\d,]+) verifications, ([\\d,]+) cache hit")
            .matcher(
                Call.of(
                        "verify",
                        "--threads",
                        1,
                        "--cache-size",
                        entries,
                        "--trust",
                        Call.ROOT,
                        Call.TESTBED)
                    .out());
    List<String> sizes = column(json, "cache", "entries");
    int row =
        sizes.contains(Integer.toString(entries))
            ? sizes.indexOf(Integer.toString(entries))
            : sizes.size() - 1;

    assertThat(real.find()).isTrue();
    double hits = Double.parseDouble(real.group(2));
    assertThat(Double.parseDouble(column(json, "cache", "hit_rate").get(row)))
        .isCloseTo(hits / (hits + Double.parseDouble(real.group(1))), within(0.005));
  }

  @Test
  void countsWhatTreesAndManifestsSave() throws IOException {
    Call.of("generate", "--packets", 64, "--mix", "ccnx:p256", "--keys", 1, "--tree", 16, folder);
    assertThat(json("--trust", folder.resolve("anchors.pem"), folder.resolve("workload.pcap")))
        .containsEntry("/operations/operations", "4")
        .containsEntry("/operations/saved_by_merkle_trees", "60");

    Map<String, String> flic =
        json(
            "--trust",
            SAMPLES + "ccnx1-flic/key-publisher.pem",
            SAMPLES + "ccnx1-flic/traffic.pcap");
    assertThat(flic).containsEntry("/operations/operations", "1");
    assertThat(Integer.parseInt(flic.get("/operations/saved_by_manifests")))
        .isEqualTo(Integer.parseInt(flic.get("/input/valid")) - 1);
  }

  @Test
  void countsAnEnvelopeAsSignedThoughNoKeyFitsIt() throws IOException {
    Path envelope =
        Files.write(
            folder.resolve("envelope"),
            DsseSigner.of(SigningKey.fromSeed(KeyAlgorithm.P256, 1)).envelope("a/b", new byte[1]));

    assertThat(json(envelope)).containsEntry("/operations/signed_records", "1");
    assertThat(json("--trust", Call.ROOT, envelope))
        .containsEntry("/operations/signed_records", "1");
  }

  @Test
  void theOutputNamesAnInputThatWasNotRead() throws IOException {
    Path prose = Files.writeString(folder.resolve("prose"), "no packets");
    Call call = profile("--format", "csv", prose, Call.TESTBED);

    assertThat(call.status()).isEqualTo(2);
    assertThat(call.out()).containsPattern("input,,errors,.*prose: ");
  }

  @Test
  void givesWhatAnAnonymisedTraceWouldHaveCost() throws IOException {
    NdnSigner signer = NdnSigner.of(SigningKey.fromSeed(KeyAlgorithm.ED25519, 1), "/a/KEY/1");
    ByteArrayOutputStream trace = new ByteArrayOutputStream();
    for (int i = 0; i < 40; i++) {
      byte[] packet = signer.data("/a/" + i % 10, new byte[100]);
      Arrays.fill(packet, packet.length - 64, packet.length, (byte) 0);
      trace.write(packet);
    }
    Map<String, String> json = json(Files.write(folder.resolve("trace"), trace.toByteArray()));

    assertThat(json)
        .containsEntry("/input/incomplete", "40")
        .containsEntry("/algorithms/0/algorithm", "ed25519")
        .containsEntry("/keys/0/key", "/a/KEY/1")
        .containsEntry("/operations/operations", "10")
        .containsEntry("/operations/hit_rate", "0.75")
        .containsEntry("/estimate/0/operations", "10")
        .containsEntry("/engines/0/records", "10");
    assertThat(json.get("/notes/engines")).contains("stand-ins");
  }

  @Test
  void everyOutputNamesTheMachineAndOptions() throws IOException {
    Path page = folder.resolve("page.html");
    Path log = folder.resolve("latency.hlog");
    String input = SAMPLES + "ccnx-udp/traffic.pcap";
    Call csv =
        profile("--format", "csv", "--cache-size", 77, "--report", page, "--histogram", log, input);

    assertThat(
            List.of(
                csv.out(),
                profile("--cache-size", 77, input).out(),
                Files.readString(page),
                Files.readString(log)))
        .allSatisfy(
            output ->
                assertThat(output)
                    .contains(
                        "--cache-size=77",
                        System.getProperty("os.version"),
                        System.getProperty("java.runtime.version")));
    try (HistogramLogReader reader = new HistogramLogReader(log.toFile())) {
      assertThat(csv.out())
          .startsWith("table,row,field,value\n")
          .contains(
              "\nlatency,,records,"
                  + ((Histogram) reader.nextIntervalHistogram()).getTotalCount()
                  + "\n");
    }
  }

  @Test
  void refusesWhatItCannotMeasure() throws IOException {
    Path input = Files.copy(Path.of(Call.TESTBED), folder.resolve("input"));

    assertThat(
            List.of(
                profile(Files.createFile(folder.resolve("empty"))),
                profile(folder.resolve("missing")),
                profile("--rounds", 0, input),
                profile("--format", "xml", input),
                profile("--histogram", input, input),
                profile(
                    "--report", folder.resolve("x"), "--histogram", folder.resolve("x"), input)))
        .allSatisfy(
            call -> {
              assertThat(call.status()).isEqualTo(2);
              assertThat(call.out()).isEmpty();
              assertThat(call.err()).startsWith("sigsift: ").doesNotContain("internal");
            });
    assertThat(input).hasSameBinaryContentAs(Path.of(Call.TESTBED));
  }
}
