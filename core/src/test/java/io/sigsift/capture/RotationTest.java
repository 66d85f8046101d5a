package io.sigsift.capture;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static io.sigsift.Frames.delayed;
import static io.sigsift.Frames.pcap;
import static io.sigsift.Frames.segment;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RotationTest {
  private static final byte[] A = ROOT.data("/a", new byte[300]);
  private static final byte[] STREAM = concat(A, ROOT.data("/b", new byte[300]));

  @TempDir Path folder;

  private static byte[] part(int from, int to, int millis) {
    byte[] data = Arrays.copyOfRange(STREAM, from, to);
    return delayed(
        pcap(from == 0 ? segment(6363, -1, Frames.SYN, data) : segment(6363, from, 0, data)),
        0,
        millis);
  }

  private List<String> records() {
    return run(trustingRoot(), List.of(folder)).records().stream()
        .map(
            record ->
                Path.of(record.input()).getFileName()
                    + " "
                    + record.frame()
                    + " "
                    + Fixtures.outcome(record))
        .toList();
  }

  @Test
  void filesAreReadByTheirFirstTimesAndContinueEachOtherOverAnyPause() throws IOException {
    Files.write(folder.resolve("x"), part(0, 100, 0));
    Files.write(folder.resolve("x9.gz"), Frames.compress("gz", part(100, 200, 1)));
    Files.write(folder.resolve("x1"), pcap());
    Files.write(folder.resolve("x10"), part(200, 500, 7_200_000));
    Files.write(folder.resolve("x0"), part(500, STREAM.length, 7_200_001));

    assertThat(records()).containsExactly("x10 1 valid", "x0 1 valid");
  }

  @Test
  void aMissingFileIsAGapAndLaterPacketsKeepTheirOwnFrames() throws IOException {
    Files.write(
        folder.resolve("x1"),
        concat(
            pcap(Frames.datagram(2, 53, new byte[9])),
            Arrays.copyOfRange(part(0, 100, 0), 24, 194)));
    Files.write(folder.resolve("x3"), part(200, STREAM.length, 5));

    assertThat(records()).containsExactly("x3 1 incomplete lost-segment", "x3 1 valid");
  }

  @Test
  void otherFilesKeepTheirPlacesAndStartAfresh() throws IOException {
    byte[] whole = part(0, A.length, 0);
    Files.write(folder.resolve("a2"), A);
    Files.write(folder.resolve("a10"), A);
    Files.write(folder.resolve("b"), delayed(whole, 0, 9));
    Files.write(folder.resolve("b.gz"), Frames.compress("gz", whole));

    assertThat(records()).containsExactly("a10 1 valid", "a2 1 valid", "b 1 valid", "b.gz 1 valid");
  }
}
