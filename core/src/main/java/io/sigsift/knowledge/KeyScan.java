package io.sigsift.knowledge;

import io.sigsift.capture.Failures;
import io.sigsift.capture.InputReader;
import io.sigsift.capture.InputSource;
import io.sigsift.capture.Outline;
import io.sigsift.ledger.Coverage;
import io.sigsift.message.PacketSink;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * The pass over the inputs for their certificates. More keys never undo a valid verdict, so the
 * head of the input is tried first, and the rest is read only when some packet needs it.
 */
public final class KeyScan {
  private static final long HEAD_BYTES = 4 << 20;

  /** Ends a pass from the depth of a reader. */
  private static final class Abandoned extends RuntimeException {}

  private final Knowledge knowledge;
  private final List<InputSource> inputs;
  private volatile boolean headRead;
  private volatile boolean complete;
  private volatile boolean abandoned;
  private long allowance;
  private boolean interrupted;

  KeyScan(Knowledge knowledge, List<InputSource> inputs) {
    this.knowledge = knowledge;
    this.inputs = inputs;
  }

  /**
   * Finds the packets of these inputs that each bring a certificate or key which they had not yet
   * shown.
   *
   * @return an outline of the last input, which holds only if there is no other
   */
  public static Outline search(
      List<InputSource> inputs, Configuration configuration, Consumer<byte[]> found)
      throws IOException {
    Knowledge seen = new Knowledge(configuration);
    Knowledge.Learner learner = seen.newLearner();
    Outline.Tally packets = new Outline.Tally();
    InputReader reader =
        configuration
            .formats()
            .reader(
                (origin, tag, damage, bytes, from, to) -> {
                  packets.add(origin);
                  long before = seen.learnt();
                  if (damage == null
                      && learner.learn(origin.input, origin.nextRecord(), tag, bytes, from, to)
                      && seen.learnt() > before) {
                    found.accept(Arrays.copyOfRange(bytes, from, to));
                  }
                },
                new Coverage(),
                configuration.run().carriedInFiles(),
                false);
    reader.readForKeys();
    String label = "";
    for (InputSource input : inputs) {
      label = input.label();
      try (InputStream in = input.open()) {
        reader.read(input, in);
      } catch (IOException e) {
        throw Failures.in(label, e);
      }
    }
    reader.finish();
    return reader.outline(label, packets);
  }

  /** The run has ended early, so no more is read, even by a pass that is under way. */
  public void abandon() {
    abandoned = true;
  }

  /** See {@link Discovery#advance}. */
  boolean advance(boolean toTheEnd) {
    if (!complete && (toTheEnd || !headRead)) {
      scan(toTheEnd);
    }
    return complete;
  }

  private void obeyAbandon() {
    if (abandoned) {
      throw new Abandoned();
    }
  }

  private synchronized void scan(boolean toTheEnd) {
    if (complete || (headRead && !toTheEnd)) {
      return;
    }
    interrupted = false;
    try {
      knowledge.learnUntilSettled(() -> pass(toTheEnd));
      complete = allowance > 0 && !interrupted;
    } catch (Abandoned e) {
      complete = true;
    }
    headRead = true;
  }

  private void pass(boolean toTheEnd) {
    allowance = toTheEnd ? Long.MAX_VALUE : HEAD_BYTES;
    Knowledge.Learner learner = knowledge.newPatientLearner();
    PacketSink sink =
        (origin, tag, damage, bytes, from, to) -> {
          obeyAbandon();
          long frame = origin.nextRecord();
          // What a reader salvages from a stream that was cut off here may not be in the whole.
          if (damage == null && allowance > 0) {
            learner.learn(origin.input, frame, tag, bytes, from, to);
          }
        };
    Configuration configuration = knowledge.configuration();
    InputReader reader =
        configuration
            .formats()
            .reader(sink, new Coverage(), configuration.run().carriedInFiles(), false);
    reader.readForKeys();
    if (toTheEnd) {
      reader.readAhead();
    }
    for (int i = 0; i < inputs.size() && allowance > 0; i++) {
      obeyAbandon();
      try (InputStream in = new Rationed(inputs.get(i).open(), !toTheEnd)) {
        reader.read(inputs.get(i), in);
      } catch (IOException e) {
        // The main pass meets the same fault and reports it, unless it is only this thread's.
        interrupted |= Thread.currentThread().isInterrupted();
      }
    }
    reader.finish();
  }

  private final class Rationed extends FilterInputStream {
    private final boolean rationed;

    Rationed(InputStream in, boolean rationed) {
      super(in);
      this.rationed = rationed;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      obeyAbandon();
      int count = allowance > 0 ? in.read(into, offset, length) : -1;
      if (rationed) {
        allowance -= Math.max(count, 0);
      }
      return count;
    }
  }
}
