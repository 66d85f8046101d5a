package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The files that {@code verify} writes beside its records. */
class OutputsTest {
  private static final SigningKey KEY = SigningKey.fromSeed(KeyAlgorithm.P256, 1);
  private static final NdnSigner SIGNER = NdnSigner.byKeyDigest(KEY);

  @TempDir Path folder;

  private Call verify(List<byte[]> packets, Object... options) throws IOException {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    packets.forEach(all::writeBytes);
    Path key = Files.write(folder.resolve("key"), KEY.publicKey());
    Path input = Files.write(folder.resolve("input"), all.toByteArray());
    return Call.of(
        Stream.concat(Stream.of("verify", "--trust", key, input), Stream.of(options)).toArray());
  }

  private static byte[] segment(String object, int number, int last, String text) {
    return SIGNER.segment(object, number, last, text.getBytes(UTF_8));
  }

  private static byte[] forged(byte[] packet) {
    packet[packet.length - 1] ^= 1;
    return packet;
  }

  private Map<String, String> extracted() throws IOException {
    Map<String, String> files = new TreeMap<>();
    try (Stream<Path> paths = Files.list(folder.resolve("out"))) {
      for (Path file : paths.toList()) {
        files.put(
            file.getFileName().toString(),
            Files.exists(file) ? Files.readString(file) : "a dangling link");
      }
    }
    return files;
  }

  @Test
  void extractsOnlyObjectsThatAreValidInEverySegment() throws IOException {
    Call call =
        verify(
            List.of(
                segment("/whole/v=1", 1, 1, "B"),
                forged(segment("/whole/v=1", 0, 1, "X")),
                segment("/whole/v=1", 0, 1, "A"),
                segment("/whole/v=1", 1, 1, "B"),
                segment("/forged", 0, 1, "A"),
                forged(segment("/forged", 1, 1, "B")),
                segment("/short", 0, 1, "A"),
                segment("/twofold", 0, 0, "A"),
                segment("/twofold", 0, 0, "B"),
                SIGNER.data("/endless/seg=0", new byte[1]),
                SIGNER.data("/single", "S".getBytes(UTF_8)),
                NdnSigner.digest().data("/accepted", new byte[1]),
                SIGNER.interest("/command", new byte[1], InterestFields.fresh())),
            "--accept",
            "digest=/",
            "--extract",
            folder.resolve("out"));

    assertThat(extracted()).isEqualTo(Map.of("whole_v=1", "AB", "single", "S"));
    assertThat(call.err())
        .contains(
            "/forged is not extracted: segment 1",
            "/short is not",
            "/twofold is not",
            "/endless is not");
  }

  @Test
  void extractsCcnxObjectsAndEnvelopes() throws IOException {
    List<byte[]> parts = IntStream.range(0, 300).mapToObj(i -> (i + ",").getBytes(UTF_8)).toList();
    verify(
        CcnxSigner.of(KEY).segments("/video", 0, 299, parts), "--extract", folder.resolve("out"));
    verify(
        List.of(DsseSigner.of(KEY).envelope("text/plain", "P".getBytes(UTF_8))),
        "--extract",
        folder.resolve("out"));

    assertThat(extracted())
        .isEqualTo(
            Map.of(
                "video",
                IntStream.range(0, 300).mapToObj(i -> i + ",").collect(Collectors.joining()),
                "text_plain",
                "P"));
  }

  @Test
  void noNameLeavesTheFolderOrReplacesAFile() throws IOException {
    Path out = Files.createDirectory(folder.resolve("out"));
    Files.writeString(out.resolve("mine"), "mine");
    Files.createSymbolicLink(out.resolve("link"), folder.resolve("victim"));
    List<byte[]> envelopes =
        Stream.of(
                "../victim",
                "/../../victim",
                "..",
                ".",
                "",
                "-rf",
                "a\\..\\b",
                "a\0b",
                "x".repeat(5000),
                "mine",
                "link",
                "summary")
            .map(type -> DsseSigner.of(KEY).envelope(type, ("for " + type).getBytes(UTF_8)))
            .toList();

    for (int run = 0; run < 2; run++) {
      assertThat(verify(envelopes, "--extract", out, "--summary", out.resolve("summary")).status())
          .isZero();
      assertThat(extracted())
          .hasSize(3 + envelopes.size())
          .containsEntry("mine", "mine")
          .containsValues("for mine", "for summary", "for ..");
    }
    assertThat(extracted().keySet())
        .noneMatch(name -> name.startsWith(".") || name.startsWith("-"));
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("key", "input", "out");
  }

  @Test
  void theSummaryIsOneObjectForAScript() throws IOException {
    Path summary = folder.resolve("summary");
    List<byte[]> packets =
        List.of(SIGNER.data("/a", new byte[0]), NdnSigner.digest().data("/ping", new byte[0]));
    verify(packets, "--summary", summary, "--accept", "digest=/ping", "--accept", "digest=/\"typo");
    assertThat(summary)
        .content()
        .contains(
            "\"passed\": true",
            "\"records\": 2",
            "\"accepted\": 1",
            "\"valid\": 1, \"digest\": 1, \"unsigned\": 0",
            "\"unchecked\": []",
            "\"warnings\": [\"--accept digest=/\\\"typo matched nothing\"]");

    Call failed =
        verify(
            packets,
            "--summary",
            summary,
            "--allow-unsigned",
            "--annotate",
            folder.resolve("copy"));
    assertThat(failed.status()).isEqualTo(2);
    assertThat(summary).content().contains("\"passed\": false", "no input is a capture");
  }

  @Test
  void noOutputDestroysAnotherOrAnInputThroughALink() throws IOException {
    Path real = Files.createDirectory(folder.resolve("d"));
    Path link = Files.createSymbolicLink(folder.resolve("link"), real);
    Path dangling = Files.createSymbolicLink(folder.resolve("dangling"), Path.of("d/out"));
    Path config = Files.writeString(folder.resolve("site.toml"), "threads = 1");
    Path hard = Files.createLink(folder.resolve("hard"), config);
    List<byte[]> packets = List.of(SIGNER.data("/a", new byte[0]));

    for (List<Object> options :
        List.of(
            List.<Object>of("--report", real.resolve("out"), "--annotate", link.resolve("out")),
            List.<Object>of("--report", dangling, "--summary", real.resolve("out")),
            List.<Object>of("--extract", real.resolve("out"), "--summary", dangling),
            List.<Object>of("--config", config, "--summary", hard),
            List.<Object>of("--certs", real, "--extract", link.resolve("more")))) {
      assertThat(verify(packets, options.toArray()).status()).as("%s", options).isEqualTo(2);
    }
    assertThat(real).isEmptyDirectory();
    assertThat(config).hasContent("threads = 1");

    assertThat(verify(packets, "--report", dangling).status()).isZero();
    assertThat(dangling).isSymbolicLink();
    assertThat(real.resolve("out")).content().contains("Passed", "Anchors and rules", "sha256:");
  }

  @Test
  void exportsAndWorkloadsSpareWhatLiesInTheirFolders() throws IOException {
    Path keys = Files.createDirectory(folder.resolve("keys"));
    Files.copy(Path.of(Call.ROOT), keys.resolve("root"));
    assertThat(Call.of("keys", "--trust", keys, "--export", keys, Call.TESTBED).err())
        .contains("whose keys are trusted");
    assertThat(Call.of("keys", "--certs", keys, "--export", keys, Call.TESTBED).status()).isZero();

    Path workload = Files.createDirectory(folder.resolve("workload"));
    Files.createSymbolicLink(workload.resolve("expected.tsv"), Path.of("anchors.pem"));
    assertThat(Call.of("generate", "--force", "--packets", "1", workload).err())
        .contains("linked to another file");
  }

  @Test
  void aReplacedOutputKeepsItsModeAndOneInAnInputFolderEarnsAWarning() throws IOException {
    Path summary = Files.createFile(folder.resolve("summary"));
    Files.setPosixFilePermissions(summary, PosixFilePermissions.fromString("rw-r-----"));
    Path inputs = Files.createDirectory(folder.resolve("inputs"));
    Files.write(inputs.resolve("a"), SIGNER.data("/a", new byte[0]));

    assertThat(
            Call.of("verify", "--summary", summary, "--report", inputs.resolve("r"), inputs).err())
        .contains("lies in an input folder");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(summary)))
        .isEqualTo("rw-r-----");
  }

  @Test
  void recordsAreNotAppendedToAnInput() throws IOException, InterruptedException {
    byte[] packet = SIGNER.data("/a", new byte[0]);
    Path input = Files.write(folder.resolve("input"), packet);

    Call call =
        Call.finish(
            Call.process(List.of(), "verify", input)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(input.toFile()))
                .start());

    assertThat(call.status()).isEqualTo(2);
    assertThat(call.err()).contains("it is also an input");
    assertThat(input).hasBinaryContent(packet);
  }

  @Test
  void anAnnotationSaysWhichRecordsARuleAccepted() throws IOException {
    Path copy = folder.resolve("copy");

    Call.of("verify", "--accept", "digest=/localhop", "--annotate", copy, Call.TESTBED);

    assertThat(Files.readString(copy, ISO_8859_1))
        .contains("sigsift: digest, accepted")
        .as("the pings, which no rule names")
        .containsPattern("sigsift: digest(?!, accepted)");
  }
}
