package io.sigsift.spark;

import static io.sigsift.spark.Archives.NOW;
import static io.sigsift.spark.Archives.SAMPLES;
import static io.sigsift.spark.Archives.TESTBED;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Submits the job's jar to two executor processes that have nothing of sigsift but that jar. The
 * property {@code spark.cluster} picks the version of Spark.
 */
class ClusterTest {
  private static final String VERSION = System.getProperty("spark.cluster");
  private static final List<String> ODD_NAMES =
      List.of("2026-01-01T10:00:00.pcap", "a b%20#?", "[1]{2,3}*", "_a", ".a", ".b.crc", "x:y/z");
  private static final Map<String, Query> QUERIES = new LinkedHashMap<>();

  @TempDir static Path folder;
  private static String log;
  private static String trustRoot;
  private static String site;

  @BeforeAll
  static void askTheCluster() throws Exception {
    Path keys = Files.createDirectory(folder.resolve("keys, all"));
    Files.write(keys.resolve("rsa"), Archives.RSA_ROOT.publicKey());
    trustRoot = "trust=" + Files.write(keys.resolve("p256"), Archives.ROOT.publicKey());
    site = "config=" + TESTBED.resolveSibling("site.toml");
    Path formats = Archives.everyFormat(folder.resolve("formats"));
    String rsa = "trust=" + keys.resolve("rsa");
    ask("formats", "job", formats, trustRoot, rsa, "policy-for=ccnx:/=any", "at=" + NOW);
    Path keyless = SAMPLES.resolve("sigstore/bundles.jsonl");
    ask("keyless", "rows", keyless, "config=" + keyless.resolveSibling("signers.toml"));
    Path rotated = Archives.rotated(folder.resolve("rotated"), 5);
    ask("rotated", "rows", rotated, site);
    ask(
        "site",
        "rows",
        TESTBED,
        "trust-for=/example=" + TESTBED.resolveSibling("root.ndncert"),
        "distrust-name=/example/campus/mallory",
        "accept=no-key,replayed=/example,digest=/nothing",
        "require-signed.1=/example/a,b",
        "since=2026-12-21T12:00:44.202Z",
        "until=2026-12-21T12:00:45.256330Z");
    ask("compressed", "rows", Archives.compressed(folder.resolve("compressed")), trustRoot);
    Path cut = Archives.cutInSecondZstdFrame(folder.resolve("cut.zst"));
    ask("cut", "rows", cut);
    ask("strict", "first", cut, "strict=true");
    ask("empty", "rows", Files.createFile(folder.resolve("nothing")), "strict=true");
    Path named = Archives.named(folder.resolve("odd [names]"), ODD_NAMES);
    ask("names", "rows", named, trustRoot);
    ask("glob", "rows", folder.resolve("odd*/{*:00.pcap,x:*}"), trustRoot);
    // Mounted, it is read as any file system but the local one is.
    ask("pruned", "pruned", Path.of("viewfs:/mounted/a-*"), "carried=ignore");
    ask("unknown", "rows", Files.writeString(folder.resolve("prose"), "no packets"));
    ask("misspelt", "rows", formats, "trsut=x");
    ask("keyGone", "job", formats, "trust=gone.pem");

    SparkHome spark = new SparkHome(VERSION);
    spark.submit(
        Queries.class,
        "local-cluster[2,1,1024]",
        List.of(
            "spark.master.rest.enabled=false",
            "spark.scheduler.minRegisteredResourcesRatio=1",
            "spark.scheduler.maxRegisteredResourcesWaitingTime=120s",
            "spark.hadoop.fs.viewfs.mounttable.default.link./mounted=" + formats.toUri(),
            "spark.cores.max=2",
            "spark.locality.wait=0",
            "spark.task.maxFailures=1",
            "spark.sql.shuffle.partitions=2"),
        QUERIES.values().stream().map(query -> query.file().toString()).toList());
    log = Files.readString(spark.log());
  }

  @Test
  void runsOnTwoExecutorsOfTheChosenVersion() {
    assertThat(log).contains("Running Spark version " + VERSION, "(executor 0)", "(executor 1)");
  }

  @Test
  void theJobFindsCertificatesKeyObjectsManifestsAndReplaysInOtherFiles() throws IOException {
    Query query = agreeing("formats");
    List<String> verdicts = query.column(Column.VERDICT);
    assertThat(verdicts.subList(0, 5))
        .containsExactly("valid", "untrusted", "valid", "valid", "replayed");
    assertThat(verdicts.subList(5, verdicts.size())).containsOnly("valid");
    assertThat(query.column(Column.KIND)).contains("dsse", "ccnx-content", "ccnx1-content");
    assertThat(query.column(Column.ALGORITHM)).contains("manifest-sha256");
  }

  @Test
  void verifiesKeylessBundlesForTheSignersOfAConfiguration() throws IOException {
    Query query = agreeing("keyless");
    assertThat(query.column(Column.VERDICT)).contains("valid");
    assertThat(query.column(Column.IDENTITY)).contains("release@example.org");
  }

  @Test
  void aRotatedCaptureHasTheVerdictsOfTheWholeOne() throws IOException {
    Query query = agreeing("rotated");
    assertThat(query.column(Column.VERDICT)).contains("replayed");
    assertThat(withoutPlaces(query.answer()))
        .isEqualTo(withoutPlaces(Query.expected(List.of(TESTBED), List.of(site))));
  }

  /** The replay in the span is one only because of an Interest before it. */
  @Test
  void appliesSiteRules() throws IOException {
    Query query = QUERIES.get("site");
    List<String> options = new ArrayList<>(query.options());
    options.removeIf(option -> option.startsWith("accept="));
    options.addAll(List.of("accept=no-key,replayed=/example", "accept=digest=/nothing"));
    assertThat(query.answer())
        .isEqualTo(Query.expected(List.of(TESTBED), options))
        .anyMatch(row -> row.matches("[^\t]*\t2472\t.*\treplayed\t.*\ttrue\t.*"));
    assertThat(query.column(Column.REASON)).contains("distrusted");
    assertThat(warnings())
        .anyMatch(line -> line.contains("digest=/nothing"))
        .noneMatch(line -> line.contains("replayed=/example"));
  }

  @Test
  void readsEveryCompressionAndHasARowForEachFileThatIsCutShort() throws IOException {
    List<String> verdicts = agreeing("compressed").column(Column.VERDICT);
    int compressions = Archives.COMPRESSIONS.size();
    assertThat(verdicts).filteredOn("valid"::equals).hasSize(2 * compressions);
    assertThat(verdicts).filteredOn("unchecked"::equals).hasSize(compressions);
  }

  @Test
  void whatWentUncheckedIsARowAndAWarningAndFailsAStrictJob() throws IOException {
    Query query = agreeing("cut");
    String cause = "file:" + query.input() + ": cannot decompress all of it as zstd";
    assertThat(query.column(Column.VERDICT)).contains("unchecked").doesNotContain("incomplete");
    assertThat(warnings()).anyMatch(line -> line.contains("unchecked: " + cause));
    assertThat(onlyLineOf("strict")).startsWith("failed").contains(cause);
  }

  @Test
  void aStrictJobFailsWithoutPackets() throws IOException {
    assertThat(onlyLineOf("empty")).startsWith("failed").contains("no packet was found");
  }

  @Test
  void readsFilesWhateverTheirNames() throws IOException {
    assertThat(agreeing("names").answer()).hasSameSizeAs(ODD_NAMES);
  }

  @Test
  void aGlobMatchesNamesWithColons() throws IOException {
    Path named = QUERIES.get("names").input();
    List<Path> matches = List.of(named.resolve(ODD_NAMES.get(0)), named.resolve("x:y"));
    assertThat(QUERIES.get("glob").answer())
        .hasSize(2)
        .isEqualTo(Query.expected(matches, List.of(trustRoot)));
  }

  @Test
  void theScanMakesOnlyTheColumnsThatAreAskedFor() throws IOException {
    assertThat(QUERIES.get("pruned").answer())
        .containsExactly("struct<verdict:string,frame:bigint>", "[no-key\t1]", "1");
  }

  @Test
  void aFileInNoKnownFormatFailsTheJob() throws IOException {
    assertThat(onlyLineOf("unknown")).startsWith("failed").contains("/prose: ");
  }

  @Test
  void aMistakeInTheCallGetsOneLine() throws IOException {
    assertThat(onlyLineOf("misspelt")).contains("no such option");
    assertThat(onlyLineOf("keyGone")).startsWith("status 2").contains("gone.pem: no such file");
  }

  private static void ask(String name, String action, Path input, String... options)
      throws IOException {
    QUERIES.put(name, Query.write(folder.resolve(name + ".query"), action, input, options));
  }

  private static Query agreeing(String name) throws IOException {
    Query query = QUERIES.get(name);
    assertThat(query.answer()).isEqualTo(query.expected());
    return query;
  }

  private static String onlyLineOf(String name) throws IOException {
    List<String> answer = QUERIES.get(name).answer();
    assertThat(answer).hasSize(1);
    return answer.get(0);
  }

  private static Stream<String> warnings() {
    return log.lines().filter(line -> line.contains("WARN sigsift: "));
  }

  private static List<String> withoutPlaces(List<String> rows) {
    return rows.stream().map(row -> row.split("\t", 3)[2]).sorted().toList();
  }
}
