package io.sigsift.offload.dispatch;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** The packets of one client or link. They get their verdicts in order, and wait for no other's. */
public final class Lane implements Comparable<Lane> {
  /** A guess at one signature check, until the lane has shown its own cost. */
  private static final long FIRST_GUESS_NANOS = 200_000;

  // The loop owns these two.
  final Deque<Ticket> unanswered = new ArrayDeque<>();
  final List<Ticket> fresh = new ArrayList<>();

  // The workers' lock guards the rest.
  final Deque<Ticket> waiting = new ArrayDeque<>();

  /** The time that it has been served. It changes only while the lane is out of the line. */
  long servedNanos;

  long ticketNanos = FIRST_GUESS_NANOS;

  /** Whether its last batch showed that its packets are quick. */
  boolean cheap;

  /** Whether a worker is still learning the certificates in its last batch. */
  boolean takingIn;

  int runningBatches;

  private final long number;

  Lane(long number) {
    this.number = number;
  }

  /** How many of its tickets have not had their call yet. */
  public int size() {
    return unanswered.size();
  }

  @Override
  public int compareTo(Lane other) {
    return servedNanos != other.servedNanos
        ? Long.compare(servedNanos, other.servedNanos)
        : Long.compare(number, other.number);
  }
}
