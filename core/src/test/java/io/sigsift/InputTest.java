package io.sigsift;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.certify;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.trustingRoot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.sign.NdnSigner;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.SequenceInputStream;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Streams, which can be read only once and may never end. */
class InputTest {
  private static final byte[] GOOD = ROOT.data("/good", new byte[1]);
  private static final byte[] CERTIFICATE = certify(ROOT, "/org/amy/KEY/1", key(1));
  private static final Packet NOTE =
      Packet.of(NdnSigner.of(key(1), "/org/amy/KEY/1").data("/org/amy/note", new byte[1]));

  private final Verifier verifier = Fixtures.verifier(Fixtures.configuration(trustingRoot()));
  private final CountDownLatch blocked = new CountDownLatch(1);
  private final Semaphore end = new Semaphore(0);

  @AfterEach
  void endStreams() {
    end.release();
  }

  private static Input stream(byte[]... parts) {
    return Input.of("stream", new ByteArrayInputStream(concat(parts)));
  }

  /** After these bytes it blocks as a socket does, deaf to interrupts, and at last it fails. */
  private Input stalling(byte[] first) {
    return Input.of(
        "stalling",
        new SequenceInputStream(
            new ByteArrayInputStream(first),
            new InputStream() {
              @Override
              public int read() throws IOException {
                blocked.countDown();
                end.acquireUninterruptibly();
                throw new IOException("connection reset");
              }
            }));
  }

  @Test
  void aStreamThatWasReadBeforeIsReadAgainFromItsCopyOrIsAnError() throws IOException {
    try (Input searched = stream(CERTIFICATE, flip(GOOD, -1));
        Input once = stream(GOOD).withoutKeys()) {
      verifier.certificatesIn(searched);
      verifier.open().verify(once, result -> {});

      Summary summary = verifier.open().verify(List.of(searched, once), result -> {});

      assertThat(summary.count(Verdict.INVALID)).isEqualTo(1);
      assertThat(summary.errors()).singleElement().asString().contains("read before");
    }
  }

  @Test
  void whatCameBeforeAStreamFailedGetsItsRecords() throws IOException {
    end.release(2);

    Summary summary = verifier.open().verify(stalling(GOOD), result -> {});

    assertThatThrownBy(stalling(GOOD)::spool).hasMessage("stalling: connection reset");

    assertThat(summary.count(Verdict.VALID)).isEqualTo(1);
    assertThat(summary.errors()).containsExactly("stalling: connection reset");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aStalledStreamEndsOnAnInterruptOrAStop(boolean interrupt) throws Exception {
    Session session = verifier.open();
    FutureTask<Summary> run = new FutureTask<>(() -> session.verify(stalling(GOOD), result -> {}));
    Thread caller = new Thread(run);
    caller.start();
    blocked.await();

    if (interrupt) {
      caller.interrupt();
      assertThatThrownBy(run::get).hasCauseInstanceOf(InterruptedIOException.class);
    } else {
      session.stop();
      assertThat(run.get().unchecked()).containsExactly("the run was interrupted");
    }
  }

  @Test
  void anInterruptedCallerCostsNoOneTheLateKeysOfAStream() throws IOException {
    byte[] large = ROOT.data("/large", new byte[3 << 20]);
    try (Input input = stream(large, large, CERTIFICATE);
        Session session = verifier.open(Session.Mode.LAZY_KEYS)) {
      session.verify(input, result -> {});
      Thread.currentThread().interrupt();
      session.verify(Packet.of(GOOD));
      Thread.interrupted();

      assertThat(session.verify(NOTE).passes()).isTrue();
    }
  }

  @Test
  void liveInputThatIsStoppedNamesTheInputsThatItNeverReached() throws IOException {
    Session session = verifier.open();

    Summary summary =
        session.follow(
            List.of(stalling(GOOD), stream(flip(GOOD, -1))),
            Duration.ZERO,
            result -> session.stop());

    assertThat(summary.unchecked()).singleElement().asString().contains("before it reached all");
  }
}
