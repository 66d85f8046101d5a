package io.sigsift.offload.relay;

import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.nio.NioDomainSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.Service;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.channels.spi.SelectorProvider;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The way to one party of a link. It outlasts its connections.
 *
 * <p>It has at most one {@link Pipe}. While it has none it dials, if its {@link Side} says where,
 * with a {@link BackOff}; and what is sent waits for a while. A connection that the party opens
 * takes the place of the one before, since a party that has restarted cannot close its old one.
 */
public final class End {
  private static final int MESSAGE_OVERHEAD_BYTES = 150;
  private static final int BACKLOG_BYTES = 4 << 20;

  /** A stream that feeds this end is not read while more than this waits here. */
  private static final int CONGESTED_BYTES = 512 << 10;

  private static final int CONNECT_MILLIS = 5000;

  /** A party that takes nothing for this long loses its connection, and frees its memory. */
  private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(30);

  /** What becomes of a connection. */
  public enum Event {
    MADE,
    FAILED,
    ENDED
  }

  /** Who gets what the party sends. */
  public interface Owner {
    /** A datagram, or one message of a stream. */
    void received(byte[] bytes);

    /** Nothing more has come for now. */
    void readDone();

    /**
     * Whether a stream may be read. After a no, call {@link #resume} when that may have changed.
     */
    boolean hasRoom();

    /** Whether a stream that is no run of TLVs stays open. */
    boolean toleratesJunk();

    /**
     * What the party speaks, if it must get no packet but those that were verified; otherwise null.
     */
    default @Nullable Spoken protectedParty() {
      return null;
    }

    /** Something is to be {@linkplain #flush flushed}, or room has been freed. */
    void changed();

    void dropped(Drop cause);

    /** With words for an operator, unless they would only repeat earlier ones. */
    void connection(Event event, @Nullable String news);
  }

  private record Waiting(List<byte[]> messages, long sinceNanos) {}

  final Service service;
  final Owner owner;
  private final Side side;
  private final Budget.Account memory;
  private final long patienceNanos;
  private final BackOff backOff = new BackOff();
  private final Queue<Waiting> waiting = new ArrayDeque<>();
  private List<byte[]> unflushed = new ArrayList<>();
  private @Nullable Pipe pipe;
  private @Nullable Misreading misreading;
  private boolean dialling;
  private boolean inOutage;
  private boolean closed;
  private long progressNanos;

  /** What is sent while there is no connection waits for {@code patience}. */
  public End(Service service, Side side, Budget.Share share, Duration patience, Owner owner) {
    this.service = service;
    this.side = side;
    this.memory = share.open(BACKLOG_BYTES);
    this.patienceNanos = TimeUnit.NANOSECONDS.convert(patience);
    this.owner = owner;
  }

  public boolean isConnected() {
    return pipe != null;
  }

  public boolean hasRoom() {
    return memory.hasRoomBelow(CONGESTED_BYTES);
  }

  /** Whether the system has taken all that could be sent. */
  public boolean isFlushed() {
    return pipe == null || memory.bytes() == 0;
  }

  /** Queues all of a packet's messages, or drops and counts the packet. */
  public boolean send(List<byte[]> messages) {
    if (memory.bytes() == 0) {
      progressNanos = System.nanoTime();
    }
    if (closed || !memory.take(weightOf(messages))) {
      owner.dropped(closed ? Drop.DOWN : Drop.OVERLOAD);
      return false;
    }
    if (pipe == null) {
      waiting.add(new Waiting(messages, System.nanoTime()));
    } else {
      unflushed.addAll(messages);
      owner.changed();
    }
    return true;
  }

  /** Takes a datagram, or one message of a stream. */
  void received(byte[] bytes) {
    if (misreading != null) {
      misreading.hear(bytes);
    }
    owner.received(bytes);
  }

  public void flush() {
    Pipe open = pipe;
    if (open != null && !unflushed.isEmpty() && misreading != null) {
      withholdMisread(misreading, open instanceof StreamPipe);
    }
    if (open != null && !unflushed.isEmpty()) {
      List<byte[]> messages = unflushed;
      unflushed = new ArrayList<>();
      long weight = weightOf(messages);
      int count = messages.size();
      ChannelFuture written = open.write(messages);
      if (written.isDone()) {
        release(weight, count, open, written);
      } else {
        written.addListener(
            later -> {
              release(weight, count, open, written);
              owner.changed();
            });
      }
    }
  }

  public void resume() {
    if (pipe != null) {
      pipe.resume();
    }
  }

  /** Gives up what has waited too long. Call it now and then. */
  public void expire() {
    long now = System.nanoTime();
    while (!waiting.isEmpty() && (closed || now - waiting.element().sinceNanos() > patienceNanos)) {
      memory.give(weightOf(waiting.remove().messages()));
      owner.dropped(Drop.DOWN);
      owner.changed();
    }
    if (pipe instanceof StreamPipe stream
        && memory.bytes() > 0
        && now - progressNanos > STALL_NANOS) {
      stream.close();
    }
  }

  /** Takes a connection that the party has opened. */
  public void adopt(Channel connection) {
    attach(new StreamPipe(this, connection));
  }

  /** Takes a datagram that the party has sent to a listening socket. */
  public void adopt(Channel listener, InetSocketAddress sender, byte[] bytes) {
    if (!side.dials() && !(pipe instanceof DatagramPipe known && sender.equals(known.peer))) {
      attach(new DatagramPipe(this, listener, sender));
    }
    received(bytes);
  }

  /** Begins to connect, if that is its part and nothing else is under way. */
  public void dial() {
    Address there = side.there();
    if (there == null || !side.dials() || closed || dialling || pipe != null) {
      return;
    }
    dialling = true;
    try {
      Channel channel = newSocket(there);
      channel.config().setConnectTimeoutMillis(CONNECT_MILLIS);
      channel.config().setAutoRead(false);
      service.loop.register(channel);
      channel
          .connect(there.socket(), source())
          .addListener(attempt -> dialled(channel, attempt.cause()));
    } catch (ChannelException noSocket) {
      failed(noSocket);
    }
  }

  public void close() {
    flush();
    closed = true;
    expire();
    detach(null);
  }

  void ended(Pipe gone) {
    if (gone.equals(pipe)) {
      backOff.connectionLasted(System.nanoTime() - gone.openedNanos);
      inOutage = inOutage && System.nanoTime() - gone.openedNanos < STALL_NANOS;
      detach(
          side.dials() ? firstOfOutage("the connection to " + side.there() + " has ended") : null);
      dialLater();
    }
  }

  private void withholdMisread(Misreading reader, boolean onStream) {
    int kept = 0;
    for (int i = 0; i < unflushed.size(); i++) {
      byte[] message = unflushed.get(i);
      if (reader.admits(message, onStream)) {
        unflushed.set(kept++, message);
      } else {
        memory.give(weightOf(List.of(message)));
        owner.dropped(Drop.PROTOCOL);
      }
    }
    unflushed.subList(kept, unflushed.size()).clear();
  }

  private Channel newSocket(Address there) {
    if (there.isUnix()) {
      return new NioDomainSocketChannel();
    }
    if (!there.isDatagram()) {
      return new NioSocketChannel(SelectorProvider.provider(), there.family());
    }
    // Beside the listening socket, it gives the party a receive buffer that no other can fill.
    Channel channel = DatagramPipe.newSocket(there);
    channel.config().setOption(ChannelOption.SO_REUSEADDR, side.here() != null);
    return channel;
  }

  private @Nullable SocketAddress source() {
    Address here = side.here();
    if (here == null) {
      return null;
    }
    return here.isDatagram() ? here.socket() : new InetSocketAddress(here.inet().getAddress(), 0);
  }

  private void dialled(Channel channel, @Nullable Throwable failure) {
    if (failure != null || closed || pipe != null) {
      channel.close();
    }
    if (failure != null) {
      failed(failure);
      return;
    }
    dialling = false;
    if (channel.isOpen()) {
      attach(
          channel instanceof DatagramChannel
              ? new DatagramPipe(this, channel, null)
              : new StreamPipe(this, channel));
      channel.config().setAutoRead(true);
    }
  }

  private void failed(Throwable failure) {
    dialling = false;
    Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
    if (!closed) {
      owner.connection(
          Event.FAILED,
          firstOfOutage("cannot connect to " + side.there() + ": " + cause.getMessage()));
      dialLater();
    }
  }

  private @Nullable String firstOfOutage(String news) {
    boolean first = !inOutage;
    inOutage = true;
    return first ? news + "; trying again until it is back" : null;
  }

  private void dialLater() {
    if (side.dials() && !closed && !dialling) {
      dialling = true;
      service.later(
          backOff.nextMillis(),
          () -> {
            dialling = false;
            dial();
          });
    }
  }

  private void attach(Pipe next) {
    detach(null);
    expire();
    pipe = next;
    Spoken spoken = owner.protectedParty();
    misreading = spoken == null ? null : new Misreading(spoken);
    progressNanos = System.nanoTime();
    while (!waiting.isEmpty()) {
      unflushed.addAll(waiting.remove().messages());
    }
    owner.connection(Event.MADE, null);
    owner.changed();
  }

  private void detach(@Nullable String news) {
    Pipe old = pipe;
    if (old != null) {
      pipe = null;
      unflushed.forEach(message -> waiting.add(new Waiting(List.of(message), System.nanoTime())));
      unflushed.clear();
      old.close();
      owner.connection(Event.ENDED, news);
    }
  }

  private void release(long weight, int messages, Pipe used, ChannelFuture written) {
    memory.give(weight);
    progressNanos = System.nanoTime();
    for (int i = 0; used instanceof StreamPipe && !written.isSuccess() && i < messages; i++) {
      owner.dropped(Drop.DOWN);
    }
  }

  private static long weightOf(List<byte[]> messages) {
    long weight = 0;
    for (int i = 0; i < messages.size(); i++) {
      weight += MESSAGE_OVERHEAD_BYTES + messages.get(i).length;
    }
    return weight;
  }
}
