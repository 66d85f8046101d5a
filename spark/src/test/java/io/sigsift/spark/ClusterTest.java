package io.sigsift.spark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.Reason;
import io.sigsift.Verifier;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.launcher.JavaModuleOptions;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Submits the job's jar to two executor processes that have nothing of sigsift but that jar. */
class ClusterTest {
  private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

  @TempDir Path folder;

  @Test
  void givesTheVerdictsOfVerifyWithACertificateAndAReplayInOtherFiles() throws Exception {
    SigningKey root = SigningKey.fromSeed(KeyAlgorithm.P256, 0);
    SigningKey key = SigningKey.fromSeed(KeyAlgorithm.P256, 1);
    NdnSigner user = NdnSigner.of(key, "/amy/KEY/1");
    byte[] interest =
        user.interest(
            "/amy/do", new byte[1], InterestFields.none().withTime(NOW).withNonce(new byte[1]));
    Path input = Files.createDirectory(folder.resolve("input"));
    Files.write(input.resolve("a"), user.data("/amy/x", user.data("/bob/carried", new byte[1])));
    Files.write(input.resolve("b"), interest);
    Files.write(
        input.resolve("c"),
        NdnSigner.byKeyDigest(root).certificate("/amy/KEY/1/r/v=1", key.publicKey(), NOW, NOW));
    Files.write(input.resolve("d"), interest);
    Files.write(input.resolve("e"), DsseSigner.of(root).envelope("a/b", new byte[1]));
    Files.copy(Path.of("../datasets/samples/ndn-testbed/testbed.pcap"), input.resolve("f"));
    Files.copy(Path.of("../datasets/samples/ccnx-udp/traffic.pcap"), input.resolve("g"));
    Path trust = Files.write(folder.resolve("root"), root.publicKey());
    Path testbed = Path.of("../datasets/samples/ndn-testbed/root.ndncert");
    List<String> expected = new ArrayList<>();
    try (Verifier verifier = Verifier.builder().trust(trust).trust(testbed).at(NOW).build()) {
      verifier.verify(
          input,
          record ->
              expected.add(
                  Stream.of(
                          "file:" + record.input(),
                          record.frame(),
                          record.name().orElse(null),
                          record.verdict().code(),
                          record.reason().map(Reason::code).orElse(null),
                          record.carrier().orElse(null))
                      .map(String::valueOf)
                      .collect(Collectors.joining(" "))));
    }

    String log =
        submit(
            input.toString(),
            folder.resolve("output").toString(),
            "trust=" + trust,
            "trust=" + testbed,
            "at=" + NOW);

    assertThat(log).contains("(executor 0)", "(executor 1)");
    assertThat(expected.subList(0, 5))
        .map(line -> line.split(" ")[3])
        .containsExactly("valid", "untrusted", "valid", "valid", "replayed");
    try (SparkSession spark =
        SparkSession.builder()
            .master("local")
            .config("spark.ui.enabled", false)
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.log.level", "ERROR")
            .getOrCreate()) {
      assertThat(
              spark
                  .read()
                  .parquet(folder.resolve("output").toString())
                  .select("input", "frame", "name", "verdict", "reason", "carrier")
                  .collectAsList()
                  .stream()
                  .map(row -> row.mkString(" "))
                  .sorted()
                  .toList())
          .isEqualTo(expected.stream().sorted().toList());
      checkOptions(spark, input);
      checkSiteRules(spark);
    }
  }

  /** The replay in the span is one only because of an Interest before it. */
  private static void checkSiteRules(SparkSession spark) {
    Path sample = Path.of("../datasets/samples/ndn-testbed");
    DataFrameReader reader =
        spark.read().format("sigsift").option("config", sample.resolve("site.toml").toString());
    Dataset<Row> all = reader.load(sample.resolve("testbed.pcap").toString());
    assertThat(all.filter("accepted").count()).isEqualTo(302);

    Instant replayed =
        all.filter("verdict = 'replayed'").first().<java.sql.Timestamp>getAs("time").toInstant();
    Dataset<Row> late =
        reader
            .option("since", replayed.toString())
            .option("accept", "no-key,replayed=/example,digest=/b")
            .load(sample.resolve("testbed.pcap").toString());
    assertThat(late.filter("frame <= 2472").select("frame", "verdict", "accepted").collectAsList())
        .map(row -> row.mkString(" "))
        .containsExactly("2472 replayed true");
  }

  private void checkOptions(SparkSession spark, Path input) throws Exception {
    assertThat(
            spark
                .read()
                .format("sigsift")
                .option("carried", "ignore")
                .load(input.resolve("a").toString())
                .count())
        .isEqualTo(1);
    assertThatThrownBy(
            () -> spark.read().format("sigsift").option("trsut", "x").load(input.toString()))
        .hasMessageContaining("no such option");
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    String[] withoutKey = {input.toString(), folder.resolve("none").toString(), "trust=gone.pem"};
    assertThat(ParquetJob.run(spark, new PrintStream(errors, true, UTF_8), withoutKey))
        .isEqualTo(2);
    assertThat(errors.toString(UTF_8)).hasLineCount(1).contains("gone.pem: no such file");
  }

  private String submit(String... arguments) throws IOException, InterruptedException {
    Path home = Path.of("target/spark-home").toAbsolutePath();
    Files.writeString(home.resolve("RELEASE"), "");
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                home + "/jars/*"));
    command.addAll(List.of(JavaModuleOptions.defaultModuleOptions().split(" ")));
    command.addAll(
        List.of("org.apache.spark.deploy.SparkSubmit", "--master", "local-cluster[2,1,1024]"));
    for (String setting :
        List.of(
            "spark.ui.enabled=false",
            "spark.master.rest.enabled=false",
            "spark.scheduler.minRegisteredResourcesRatio=1",
            "spark.scheduler.maxRegisteredResourcesWaitingTime=120s",
            "spark.cores.max=2",
            "spark.sql.shuffle.partitions=2")) {
      command.addAll(List.of("--conf", setting));
    }
    command.add(
        Stream.of(new File("target").listFiles())
            .map(File::getPath)
            .filter(path -> path.endsWith("-job.jar"))
            .findFirst()
            .orElseThrow());
    command.addAll(List.of(arguments));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(new File("target/submit.log"));
    builder
        .environment()
        .putAll(
            Map.of(
                "SPARK_HOME",
                home.toString(),
                "SPARK_SCALA_VERSION",
                "2.13",
                "SPARK_LOCAL_IP",
                "127.0.0.1",
                "SPARK_LOCAL_HOSTNAME",
                "localhost"));
    Process process = builder.start();
    try {
      assertThat(process.waitFor()).as("see target/submit.log").isZero();
    } finally {
      process.descendants().forEach(ProcessHandle::destroy);
      process.destroy();
    }
    return Files.readString(Path.of("target/submit.log"));
  }
}
