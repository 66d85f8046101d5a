package io.sigsift;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.trustingRoot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RingTest {
  private static final Packet GOOD = Packet.of(ROOT.data("/good", new byte[1]));

  private final BlockingQueue<Result> results = new LinkedBlockingQueue<>();
  private final Session session = Fixtures.verifier(Fixtures.configuration(trustingRoot())).open();

  @AfterEach
  void close() {
    session.close();
  }

  @Test
  void aSubmittedPacketGetsItsResultWithNoFurtherCallAndItsBufferIsFreeAtOnce()
      throws InterruptedException {
    byte[] buffer = ROOT.data("/good", new byte[1]);

    session.openRing(results::add).submit(Packet.of(buffer));
    Arrays.fill(buffer, (byte) 0);

    assertThat(results.take().passes()).isTrue();
  }

  @Test
  void aFullRingHoldsItsCallerBackAndLosesNothing() throws Exception {
    Semaphore gate = new Semaphore(0);
    Ring ring =
        session.openRing(
            result -> {
              gate.acquireUninterruptibly();
              results.add(result);
            });
    int taken = 0;
    for (; ring.hasRoom(); taken++) {
      ring.submit(GOOD);
    }
    Thread caller = new Thread(() -> IntStream.range(0, 100).forEach(i -> ring.submit(GOOD)));
    caller.start();
    while (caller.isAlive() && caller.getState() != Thread.State.WAITING) {
      Thread.yield();
    }
    boolean heldBack = caller.isAlive();

    gate.release(taken + 100);
    caller.join();
    ring.drain();

    assertThat(heldBack).isTrue();
    assertThat(results).extracting(Result::frame).isSorted().hasSize(taken + 100);
  }

  @Test
  void aReloadCountsFromTheNextPacketOn() throws IOException {
    try (Ring ring = session.openRing(results::add)) {
      ring.queue(GOOD);
      session.reload(Verifier.builder().build());
      ring.queue(GOOD);
    }

    assertThat(results).extracting(Result::verdict).containsExactly(Verdict.VALID, Verdict.NO_KEY);
  }

  @Test
  void aFaultInTheSinkIsReportedAndThrownEvenIfOnlyCloseFollows() {
    RuntimeException fault = new IllegalStateException("disk full");
    AtomicReference<Throwable> reported = new AtomicReference<>();
    Ring ring =
        session.openRing(
            new ResultSink() {
              @Override
              public void accept(Result result) {
                throw fault;
              }

              @Override
              public void failed(Throwable thrown) {
                reported.set(thrown);
              }
            });
    ring.submit(GOOD);

    assertThatThrownBy(ring::close).isSameAs(fault);
    assertThat(reported).hasValue(fault);
    assertThatThrownBy(() -> ring.submit(GOOD)).hasMessageContaining("closed");
  }

  @Test
  void closingTheSessionDrainsEveryRingThoughOthersHaveFailed() {
    for (int i = 0; i < 4; i++) {
      session
          .openRing(
              result -> {
                throw new IllegalStateException("disk full");
              })
          .queue(GOOD);
      session.openRing(results::add).queue(GOOD);
    }

    assertThatThrownBy(session::close).hasMessage("disk full");
    assertThat(results).hasSize(4);
  }

  @Test
  void aSinkThatCallsItsOwnRingFailsInsteadOfHanging() {
    AtomicReference<Ring> ring = new AtomicReference<>();
    ring.set(session.openRing(result -> ring.get().submit(GOOD)));
    ring.get().submit(GOOD);

    assertThatThrownBy(ring.get()::drain).hasMessageContaining("wait for itself");
  }

  @Test
  void anInterruptCancelsIt() {
    Ring ring = session.openRing(results::add);
    Thread.currentThread().interrupt();

    assertThatThrownBy(() -> ring.submit(GOOD)).isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
  }
}
