package io.sigsift.capture;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import io.sigsift.sign.DsseSigner;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CompressionTest {
  private static final byte[] DATA = ROOT.data("/a", new byte[1]);

  private static byte[] compress(String format, byte[] plain) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (OutputStream compressor =
        new CompressorStreamFactory().createCompressorOutputStream(format, out)) {
      compressor.write(plain);
    }
    return out.toByteArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "zstd", "xz", "bzip2", "lz4-framed"})
  void readsAnyInputCompressedAlsoInSeveralStreams(String format) throws IOException {
    List<Path> inputs =
        List.of(
            file(compress(format, Frames.pcap(Frames.datagram(DATA)))),
            file(compress(format, DATA), compress(format, DATA)),
            file(compress("gz", compress(format, DsseSigner.of(ROOT_KEY).envelope("a", DATA)))));

    assertThat(run(trustingRoot(), inputs).outcomes()).hasSize(4).containsOnly("valid");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "zstd", "xz", "bzip2", "lz4-framed"})
  void aCutStreamKeepsItsRecordsAndFailsTheRun(String format) throws IOException {
    byte[] whole = compress(format, DATA);
    Fixtures.Run run = run(trustingRoot(), whole, Arrays.copyOf(whole, 30));

    assertThat(run.outcomes()).startsWith("valid");
    assertThat(run.summary().unchecked()).singleElement().asString().contains("cannot decompress");
  }
}
