package io.sigsift.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import io.sigsift.Verifier;
import io.sigsift.capture.InputSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class ReplaySeedsTest {
  @ParameterizedTest
  @ValueSource(
      strings = {"input", "link", "stream", "text", "message", "ccnx1", "key", "name", "policy"})
  void noSeedCrashesWhereverItIsCutOrChanged(String target) throws IOException {
    Random random = new Random(8);
    List<byte[]> seeds = new ArrayList<>(Seeds.of(target));
    Path findings = Path.of("src/test/resources/findings", target);
    for (InputSource finding :
        Files.exists(findings) ? InputSource.expand(List.of(findings)) : List.<InputSource>of()) {
      seeds.add(Files.readAllBytes(finding.path()));
    }

    assertThat(seeds)
        .isNotEmpty()
        .allSatisfy(
            seed -> {
              Targets.run(target, seed);
              for (int at = 0; at < seed.length; at++) {
                byte[] changed = seed.clone();
                changed[at] = (byte) random.nextInt();
                Targets.run(target, changed);
                Targets.run(target, Arrays.copyOf(seed, at));
              }
            });
  }

  @Test
  void aCaptureCutInsideAFrameNeverPasses() throws IOException {
    byte[] first = Frames.datagram(Fixtures.ROOT.data("/a", new byte[1]));
    byte[] capture =
        Frames.pcap(first, Frames.datagram(2, 1234, Fixtures.ROOT.data("/b", new byte[1])));
    try (Verifier verifier = Fixtures.trustingRoot().cache(false).build()) {
      for (int length = 0; length < capture.length; length++) {
        assertThat(
                verifier
                    .verify(Fixtures.file(Arrays.copyOf(capture, length)), record -> {})
                    .passed())
            .as("cut at %d", length)
            .isEqualTo(length == Frames.pcap(first).length);
      }
    }
  }
}
