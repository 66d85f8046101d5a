package io.sigsift.capture;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static io.sigsift.Frames.compress;
import static io.sigsift.Frames.hex;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import io.sigsift.sign.DsseSigner;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CompressionTest {
  private static final byte[] DATA = ROOT.data("/a", new byte[1]);

  @ParameterizedTest
  @ValueSource(strings = {"gz", "zstd", "xz", "bzip2", "lz4-framed"})
  void readsAnyInputCompressedAlsoInSeveralStreams(String format) {
    List<Path> inputs =
        List.of(
            file(compress(format, Frames.pcap(Frames.datagram(DATA)))),
            file(compress(format, DATA), compress(format, DATA)),
            file(compress("gz", compress(format, DsseSigner.of(ROOT_KEY).envelope("a", DATA)))));

    assertThat(run(trustingRoot(), inputs).outcomes()).hasSize(4).containsOnly("valid");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "zstd", "xz", "bzip2", "lz4-framed"})
  void aCutStreamKeepsItsRecordsAndFailsTheRun(String format) {
    byte[] whole = compress(format, DATA);
    Fixtures.Run run = run(trustingRoot(), whole, Arrays.copyOf(whole, 30));

    assertThat(run.outcomes()).startsWith("valid");
    assertThat(run.summary().unchecked()).singleElement().asString().contains("cannot decompress");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "zstd", "xz", "bzip2", "lz4-framed"})
  void onlyZerosAtTheEndArePadding(String format) {
    byte[] whole = compress(format, DATA);

    assertThat(run(trustingRoot(), whole, new byte[9001]).summary().passed()).isTrue();
    for (byte[] rest : List.of(DATA, concat(new byte[9], DATA), new byte[] {1})) {
      Fixtures.Run run = run(trustingRoot(), whole, rest);
      assertThat(run.outcomes()).containsExactly("valid");
      assertThat(run.summary().unchecked())
          .singleElement()
          .asString()
          .contains("other bytes follow");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"zstd", "lz4-framed"})
  void skippableFramesMayStandAnywhere(String format) {
    byte[] skippable = hex("5f2a4d18 03000000 616263");
    byte[] whole = compress(format, DATA);
    Fixtures.Run run =
        run(trustingRoot(), skippable, skippable, whole, skippable, whole, skippable);

    assertThat(run.outcomes()).containsExactly("valid", "valid");
    assertThat(run.summary().passed()).isTrue();
  }

  @Test
  void aSkippableFrameCannotSwallowTheRestInSilence() {
    byte[] whole = compress("zstd", DATA);

    assertThat(run(trustingRoot(), whole, hex("502a4d18 00000100"), whole).summary().unchecked())
        .singleElement()
        .asString()
        .contains("covers compressed data");
  }
}
