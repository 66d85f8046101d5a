package io.sigsift.pipeline;

import com.lmax.disruptor.AlertException;
import com.lmax.disruptor.Sequence;
import com.lmax.disruptor.SequenceBarrier;
import com.lmax.disruptor.WaitStrategy;

/**
 * Parks both stages. The Disruptor's blocking strategy lets a later stage spin on an earlier one.
 */
final class ParkingWaitStrategy implements WaitStrategy {
  private final Doorbell published = new Doorbell();
  private final Doorbell judged = new Doorbell();

  @Override
  public long waitFor(long sequence, Sequence cursor, Sequence dependent, SequenceBarrier barrier)
      throws AlertException {
    (dependent.equals(cursor) ? published : judged)
        .await(() -> dependent.get() >= sequence || barrier.isAlerted());
    barrier.checkAlert();
    return dependent.get();
  }

  @Override
  public void signalAllWhenBlocking() {
    published.ring();
  }

  /** Workers call this when they have moved on. */
  void signalOrderedStage() {
    judged.ring();
  }
}
