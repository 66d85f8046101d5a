package io.sigsift.offload.guard;

import io.sigsift.offload.dispatch.Lane;
import io.sigsift.offload.relay.Budget;
import io.sigsift.offload.relay.Drop;
import io.sigsift.offload.relay.End;
import io.sigsift.offload.relay.Side;
import io.sigsift.offload.relay.Spoken;
import io.sigsift.wire.LinkPacket;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One forwarder's way to the neighbour. What the forwarder sends goes up as it is. What comes down
 * is put together, verified in a lane of its own, and then sent on in its original messages. The
 * loop owns it.
 */
final class Face implements LinkMessages.Findings {
  private static final int QUEUE_BYTES = 8 << 20;

  /** A stream is read until this much waits for the workers, which keeps them all busy. */
  private static final int READ_AHEAD_BYTES =
      Math.min(QUEUE_BYTES / 2, (512 << 10) * (Runtime.getRuntime().availableProcessors() + 1));

  /**
   * An Interest may be pending for this long, and a link that has been answered may pause for
   * longer.
   */
  private static final long PENDING_NANOS = TimeUnit.SECONDS.toNanos(10);

  private static final long PAUSE_NANOS = TimeUnit.MINUTES.toNanos(10);

  /** An Interest's default lifetime. After that, nobody waits for what the forwarder has sent. */
  private static final Duration UPSTREAM_PATIENCE = Duration.ofSeconds(4);

  final Link link;

  /** The forwarder, for the replay rules. */
  final InetSocketAddress receiver;

  final End local;
  final End remote;

  private final Lane lane;
  private final Budget.Account queued;
  private final LinkMessages messages;
  private final LinkSignals signals;
  private final SentFragments sent;
  private final LocalAnswers answers;
  private long spokeNanos = System.nanoTime();
  private long usedNanos = spokeNanos;
  private boolean answered;
  private boolean changed;
  private boolean closed;

  Face(Link link, Side localSide, Side remoteSide, InetSocketAddress receiver) {
    this.link = link;
    this.receiver = receiver;
    this.local = new End(link.guard, localSide, link.memory, link.rules.keyWait(), new Forwarder());
    this.remote = new End(link.guard, remoteSide, link.memory, UPSTREAM_PATIENCE, new Neighbour());
    this.lane = link.guard.dispatcher.newLane();
    this.queued = link.memory.open(QUEUE_BYTES);
    this.messages = new LinkMessages(link.memory, this);
    this.signals = new LinkSignals(link, local, remote);
    this.sent = new SentFragments(link.memory);
    this.answers = new LocalAnswers(link, lane);
  }

  void dial() {
    local.dial();
    remote.dial();
  }

  boolean isClosed() {
    return closed;
  }

  boolean isInUse() {
    return System.nanoTime() - usedNanos < (answered ? PAUSE_NANOS : PENDING_NANOS);
  }

  boolean hasSpokenLately() {
    return System.nanoTime() - spokeNanos < PENDING_NANOS;
  }

  /** Whether the forwarder could join its fragments to those of another packet. */
  boolean couldMix(WholePacket packet) {
    return packet.fragments() != null && sent.conflictWith(packet.fragments());
  }

  void pass(WholePacket packet) {
    long delayNanos =
        local.isConnected()
            ? 0
            : Math.min(Long.MAX_VALUE / 4, TimeUnit.NANOSECONDS.convert(link.rules.keyWait()));
    if (packet.fragments() != null && !sent.remember(packet.fragments(), delayNanos)) {
      drop(packet.messages(), Drop.OVERLOAD);
    } else if (!link.rules.monitor()) {
      sendDown(packet.messages());
    }
  }

  /** Sends all of a packet's messages to the forwarder, or none. */
  private void sendDown(List<byte[]> whole) {
    if (local.send(signals.withLostMark(whole))) {
      link.metrics.passedDown();
      usedNanos = System.nanoTime();
      answered = true;
    }
  }

  /** Acknowledges a packet in the forwarder's stead. Fragments have been, as they came. */
  void answerFor(WholePacket packet) {
    if (packet.fragments() == null) {
      signals.answerFor(packet.messages().get(0));
    }
  }

  /** Whether a packet that the guard answers for only repeats an earlier one. Ask once for each. */
  boolean isResend(WholePacket packet) {
    return packet.fragments() == null && signals.isResend(packet.messages().get(0));
  }

  void drop(List<byte[]> whole, Drop cause) {
    link.metrics.dropped(link.rules.monitor() ? Drop.UNMONITORED : cause);
    if (!link.rules.monitor()) {
      signals.keepMarkOf(whole.get(0));
    }
  }

  /** Sends the guard's own Interest to the forwarder, and looks out for the answer. */
  void askForwarder(byte[] interest, long lifetimeNanos) {
    answers.expectFor(lifetimeNanos);
    local.send(List.of(interest));
  }

  /** Has a packet verified; the caller has memory for it. */
  void judge(Arrival arrival, Consumer<Arrival> then) {
    link.guard.dispatcher.add(lane, arrival.ticket(then));
  }

  /** Sends what is due, and reads on where there is room again. */
  void goOn() {
    changed = false;
    flush();
    local.resume();
    remote.resume();
  }

  void expire() {
    local.expire();
    remote.expire();
    messages.expire();
    answers.expire();
    sent.expire();
    // Other links may have freed the memory that this one waits for.
    change();
  }

  void close() {
    if (!closed) {
      closed = true;
      messages.close();
      answers.close();
      sent.clear();
      local.close();
      remote.close();
      link.closed(this);
    }
  }

  @Override
  public boolean wants(byte[] message, LinkPacket headers) {
    // What finds no room is not acknowledged, so the neighbour may send it again.
    boolean room = queued.admits(Arrival.sizeOf(List.of(message)));
    if (!link.rules.monitor()) {
      signals.noteAcksOf(message);
    }
    if (!room) {
      drop(List.of(message), Drop.OVERLOAD);
      return false;
    }
    if (headers.fragCount == 1) {
      return true;
    }
    signals.answerFor(message);
    return !signals.isResend(message);
  }

  @Override
  public void found(WholePacket packet) {
    int size = Arrival.sizeOf(packet.messages());
    if (!queued.take(size)) {
      drop(packet.messages(), Drop.OVERLOAD);
      return;
    }
    judge(new Arrival(this, packet, size), this::judged);
  }

  @Override
  public void idle(byte[] message) {
    if (!link.rules.monitor()) {
      signals.flush();
      local.send(List.of(message));
    }
  }

  @Override
  public void surplus() {
    link.metrics.dropped(link.rules.monitor() ? Drop.UNMONITORED : Drop.FRAMING);
  }

  private void judged(Arrival arrival) {
    queued.give(arrival.size);
    link.held.add(arrival);
    change();
  }

  private void flush() {
    signals.flush();
    local.flush();
    remote.flush();
  }

  private void change() {
    if (!changed) {
      changed = true;
      link.guard.flushSoon(this);
    }
  }

  /** What the two ends have in common. */
  private abstract class Party implements End.Owner {
    private final String side;

    Party(String side) {
      this.side = side;
    }

    @Override
    public void readDone() {
      flush();
    }

    @Override
    public boolean toleratesJunk() {
      return link.rules.monitor();
    }

    @Override
    public void changed() {
      change();
    }

    @Override
    public void dropped(Drop cause) {
      link.metrics.dropped(cause);
    }

    @Override
    public void connection(End.Event event, @Nullable String news) {
      link.metrics.connection(side, event);
      if (news != null) {
        link.guard.log.warning(link.about(news));
      }
    }
  }

  private final class Forwarder extends Party {
    Forwarder() {
      super(LinkMetrics.LOCAL);
    }

    @Override
    public void received(byte[] bytes) {
      spokeNanos = System.nanoTime();
      usedNanos = spokeNanos;
      signals.precede(bytes);
      if (remote.send(List.of(bytes))) {
        link.metrics.passedUp();
      }
      answers.take(bytes);
    }

    @Override
    public @Nullable Spoken protectedParty() {
      return link.rules.monitor() ? null : link.spoken;
    }

    /** While the neighbour is away the forwarder is read on, or it would never be seen to leave. */
    @Override
    public boolean hasRoom() {
      return !remote.isConnected() || remote.hasRoom();
    }

    @Override
    public void connection(End.Event event, @Nullable String news) {
      super.connection(event, news);
      if (event == End.Event.ENDED) {
        link.forwarderLeft(Face.this);
      }
    }
  }

  private final class Neighbour extends Party {
    Neighbour() {
      super(LinkMetrics.REMOTE);
    }

    @Override
    public void received(byte[] bytes) {
      link.metrics.received(bytes.length);
      if (link.guard.isStopping() || closed) {
        dropped(closed ? Drop.DOWN : Drop.STOPPING);
        return;
      }
      if (link.rules.monitor()) {
        sendDown(List.of(bytes));
      }
      messages.take(bytes);
    }

    /** A monitor never slows a link down for the sake of its checks. */
    @Override
    public boolean hasRoom() {
      return (link.rules.monitor() || queued.hasRoomBelow(READ_AHEAD_BYTES))
          && (!local.isConnected() || local.hasRoom());
    }
  }
}
