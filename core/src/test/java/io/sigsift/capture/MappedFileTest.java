package io.sigsift.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sigsift.Fixtures;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class MappedFileTest {
  private static final byte[] BYTES = new byte[(33 << 20) + 77];

  static {
    new Random(1).nextBytes(BYTES);
  }

  @Test
  void givesEveryByteWhateverTheSizesOfTheReads() throws IOException {
    Random random = new Random(2);
    ByteArrayOutputStream read = new ByteArrayOutputStream();
    byte[] buffer = new byte[20 << 20];
    try (InputStream in = new MappedFile(Fixtures.file(BYTES))) {
      for (int count = 0; count >= 0; count = in.read(buffer, 3, 1 << random.nextInt(25))) {
        read.write(buffer, 3, count);
      }
    }
    assertThat(Arrays.equals(read.toByteArray(), BYTES)).isTrue();
  }

  @Test
  void givesItsMemoryBackAndReadsNoMoreOnceClosed() throws IOException {
    Path maps = Path.of("/proc/self/maps");
    assumeTrue(Files.exists(maps));
    Path file = Fixtures.file(BYTES);
    InputStream in = InputSource.ofArgument(file.toString()).get(0).open();
    in.readNBytes(new byte[20 << 20], 0, 20 << 20);
    assertThat(Files.readString(maps)).containsOnlyOnce(file.toString());
    in.close();
    assertThat(Files.readString(maps)).doesNotContain(file.toString());
    assertThatIOException().isThrownBy(() -> in.read(new byte[9999]));
  }

  @Test
  void endsWhereTheFileNowDoes() throws IOException {
    Path file = Fixtures.file(Arrays.copyOf(BYTES, 1 << 20));
    try (InputStream in = new MappedFile(file);
        RandomAccessFile writer = new RandomAccessFile(file.toFile(), "rw")) {
      in.skipNBytes(100_000);
      in.readNBytes(100_000);
      writer.setLength(300_000);
      assertThat(in.readAllBytes()).isEqualTo(Arrays.copyOfRange(BYTES, 200_000, 300_000));
      Files.write(file, Arrays.copyOf(BYTES, 50_000), StandardOpenOption.APPEND);
      assertThat(in.readAllBytes()).isEqualTo(Arrays.copyOf(BYTES, 50_000));
    }
  }

  /** The copy is long, so that the file often shrinks in the middle of it. */
  @Test
  void givesNoWrongByteIfTheFileShrinksDuringARead() throws IOException {
    Path file = Fixtures.file();
    byte[] buffer = new byte[16 << 20];
    for (int round = 0; round < 12; round++) {
      Files.write(file, Arrays.copyOf(BYTES, buffer.length));
      Arrays.fill(buffer, (byte) 0);
      try (InputStream in = new MappedFile(file);
          RandomAccessFile writer = new RandomAccessFile(file.toFile(), "rw")) {
        in.read(buffer, 0, 4096);
        CompletableFuture<Void> shrinking = CompletableFuture.runAsync(() -> shrink(writer));
        int count = 4096 + in.readNBytes(buffer, 4096, buffer.length - 4096);
        shrinking.join();
        assertThat(count).isGreaterThanOrEqualTo(4 << 20);
        assertThat(Arrays.mismatch(buffer, 0, count, BYTES, 0, count)).isEqualTo(-1);
      }
    }
  }

  private static void shrink(RandomAccessFile file) {
    try {
      file.setLength(4 << 20);
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }
}
