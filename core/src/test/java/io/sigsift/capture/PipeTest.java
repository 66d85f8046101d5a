package io.sigsift.capture;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.certify;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.trustingRoot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.Input;
import io.sigsift.Session;
import io.sigsift.Summary;
import io.sigsift.Verdict;
import io.sigsift.sign.NdnSigner;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

/** A stream is verified while it is still being copied. */
class PipeTest {
  private static final int FIRST_PACKETS = 200;
  private static final byte[] FIRST =
      concat(
          Collections.nCopies(FIRST_PACKETS, ROOT.data("/first", new byte[8000]))
              .toArray(byte[][]::new));
  private static final byte[] UNDER_LATE_KEY =
      NdnSigner.of(key(1), "/org/late/KEY/1").data("/org/late/data", new byte[1]);

  private final CountDownLatch goesOn = new CountDownLatch(1);

  /** It stalls between its two parts until it is told to go on. */
  private InputStream pipe(byte[] first, byte[] second) {
    InputStream before = new ByteArrayInputStream(first);
    InputStream after = new ByteArrayInputStream(second);
    return new BulkStream() {
      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        if (before.available() > 0) {
          return before.read(into, offset, length);
        }
        try {
          goesOn.await();
        } catch (InterruptedException e) {
          throw new IOException(e);
        }
        return after.read(into, offset, length);
      }
    };
  }

  @Test
  void recordsComeBeforeItEndsAndALateKeyStillCounts() throws IOException {
    byte[] certificate = certify(ROOT, "/org/late/KEY/1", key(1));
    try (Session session = trustingRoot().build().open();
        Input input = Input.of("-", pipe(concat(FIRST, UNDER_LATE_KEY), certificate))) {
      Summary summary = session.verify(input, result -> goesOn.countDown());
      assertThat(summary.count(Verdict.VALID)).isEqualTo(FIRST_PACKETS + 2);
    }
  }

  @Test
  void aStopEndsAStalledPipeAndWhatCameGetsItsRecords() throws IOException {
    try (Session session = trustingRoot().build().open();
        Input input = Input.of("-", pipe(FIRST, new byte[0]))) {
      Summary summary = session.verify(input, result -> session.stop());
      assertThat(summary.count(Verdict.VALID)).isPositive();
      assertThat(summary.errors()).isEmpty();
      assertThat(summary.unchecked()).contains("the run was interrupted");
    } finally {
      goesOn.countDown();
    }
  }

  @Test
  void aFailingSinkEndsTheRunThoughThePipeStalls() throws IOException {
    RuntimeException failure = new IllegalStateException("the sink");
    try (Session session = trustingRoot().build().open();
        Input input = Input.of("-", pipe(concat(FIRST, UNDER_LATE_KEY, FIRST), new byte[0]))) {
      assertThatThrownBy(
              () ->
                  session.verify(
                      input,
                      result -> {
                        throw failure;
                      }))
          .isSameAs(failure);
    } finally {
      goesOn.countDown();
    }
  }

  @Test
  void aStreamThatIsGivenTwiceIsReadWholeTheFirstTime() throws IOException {
    InputStream stream = new ByteArrayInputStream(FIRST);
    try (Session session = trustingRoot().build().open();
        Input first = Input.of("first", stream);
        Input second = Input.of("second", stream)) {
      Summary summary =
          session.verify(
              List.of(first, second), result -> assertThat(result.input()).isEqualTo("first"));
      assertThat(summary.count(Verdict.VALID)).isEqualTo(FIRST_PACKETS);
    }
  }
}
