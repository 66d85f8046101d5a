package io.sigsift.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReadAheadTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 9, 1 << 20, (1 << 20) + 1, 2 << 20, 5_000_001})
  void aFailureComesAfterEveryByteBeforeIt(int size) throws IOException {
    byte[] bytes = new byte[size];
    new Random(1).nextBytes(bytes);
    IOException failure = new IOException("cut short");
    InputStream failing =
        new InputStream() {
          @Override
          public int read() throws IOException {
            throw failure;
          }
        };
    try (InputStream whole = new ReadAhead(new ByteArrayInputStream(bytes));
        InputStream cut =
            new ReadAhead(new SequenceInputStream(new ByteArrayInputStream(bytes), failing))) {
      assertThat(Arrays.equals(whole.readAllBytes(), bytes)).isTrue();
      assertThat(Arrays.equals(cut.readNBytes(size), bytes)).isTrue();
      assertThatThrownBy(cut::read).isSameAs(failure);
    }
  }

  @Test
  void closingEndsItsThreadWhichClosesTheStream() throws Exception {
    CountDownLatch closed = new CountDownLatch(1);
    InputStream endless =
        new BulkStream() {
          @Override
          public int read(byte[] into, int offset, int length) {
            return length;
          }

          @Override
          public void close() {
            closed.countDown();
          }
        };
    try (InputStream in = new ReadAhead(endless)) {
      assertThat(in.readNBytes(3 << 20)).hasSize(3 << 20);
      assertThat(closed.getCount()).isOne();
    }
    closed.await();
  }
}
