package io.sigsift.offload.guard;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.Dispatcher;
import io.sigsift.wire.Damage;
import io.sigsift.wire.Tlv;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One local forwarder's link through the guard, with a connection upstream of its own. The loop
 * owns it.
 */
final class Face implements Dispatcher.Source, LinkMessages.Findings {
  static final WriteBufferWaterMark BACKLOG = new WriteBufferWaterMark(1 << 20, 2 << 20);

  private static final int QUEUE_BYTES = 8 << 20;

  /**
   * An Interest may be pending for this long, and a link that has been answered may pause for
   * longer.
   */
  private static final long PENDING_NANOS = TimeUnit.SECONDS.toNanos(10);

  private static final long PAUSE_NANOS = TimeUnit.MINUTES.toNanos(10);

  /**
   * The forwarder for the replay rules. Its port is left out, since a neighbour can make it connect
   * anew.
   */
  final InetSocketAddress receiver;

  private final Guard guard;
  private final Channel downstream;

  /** Where the forwarder is, if it shares a datagram socket with others. */
  private final @Nullable InetSocketAddress peer;

  private final Channel upstream;
  private final LinkMessages messages = new LinkMessages(this);
  private final Queue<Arrival> queue = new ArrayDeque<>();
  private long queuedBytes;

  /** What the forwarder sent before the connection upstream stood. */
  private long earlyBytes;

  private long lastUsedNanos = System.nanoTime();
  private boolean answered;
  private boolean connected;
  private boolean closed;

  Face(Guard guard, Channel downstream, @Nullable InetSocketAddress peer) {
    this.guard = guard;
    this.downstream = downstream;
    this.peer = peer;
    this.receiver =
        new InetSocketAddress(
            (peer != null ? peer : (InetSocketAddress) downstream.remoteAddress()).getAddress(), 0);
    Address address = guard.rules.upstream();
    ChannelFactory<Channel> sockets =
        () ->
            address.isDatagram()
                ? new NioDatagramChannel(address.family())
                : new NioSocketChannel();
    Bootstrap bootstrap =
        new Bootstrap()
            .group(guard.group)
            .channelFactory(sockets)
            .option(ChannelOption.WRITE_BUFFER_WATER_MARK, BACKLOG)
            .handler(new Upstream());
    upstream =
        (address.isDatagram() ? forDatagrams(bootstrap) : bootstrap)
            .connect(address.socket())
            .addListener(
                attempt -> {
                  // This may run before the constructor has returned.
                  guard.loop.execute(() -> whenConnected(attempt.cause()));
                })
            .channel();
  }

  static Bootstrap forDatagrams(Bootstrap bootstrap) {
    return bootstrap
        .option(ChannelOption.SO_RCVBUF, 4 << 20)
        .option(
            ChannelOption.RECVBUF_ALLOCATOR,
            new FixedRecvByteBufAllocator(65_536).maxMessagesPerRead(64));
  }

  static byte[] copyOf(ByteBuf buffer) {
    byte[] bytes = new byte[buffer.readableBytes()];
    buffer.readBytes(bytes);
    return bytes;
  }

  /** Sends a whole message upstream, unchecked. A stream is paused instead of losing any. */
  void sendUp(byte[] message) {
    lastUsedNanos = System.nanoTime();
    earlyBytes += connected ? 0 : message.length + 100L;
    if (peer != null && (connected ? !upstream.isWritable() : earlyBytes > BACKLOG.low())) {
      guard.metrics.dropped("overload");
      return;
    }
    upstream.write(Unpooled.wrappedBuffer(message));
    if (connected) {
      upstream.flush();
    }
    if (peer == null) {
      downstream.config().setAutoRead(upstream.isWritable());
    }
  }

  boolean isInUse() {
    return System.nanoTime() - lastUsedNanos < (answered ? PAUSE_NANOS : PENDING_NANOS);
  }

  /** Whether the guard's own Interests can be sent without piling up. */
  boolean canAsk() {
    return connected && upstream.isWritable();
  }

  /** Sends all of a packet's messages to the forwarder, or none. */
  void sendDown(List<byte[]> whole) {
    if (!downstream.isWritable()) {
      guard.metrics.dropped("overload");
      return;
    }
    lastUsedNanos = System.nanoTime();
    answered = true;
    whole.forEach(
        message ->
            downstream.write(
                peer == null
                    ? Unpooled.wrappedBuffer(message)
                    : new DatagramPacket(Unpooled.wrappedBuffer(message), peer)));
    downstream.flush();
  }

  /** The stream cannot be cut into messages any more. */
  void lost() {
    guard.metrics.dropped("framing");
    if (!guard.rules.monitor()) {
      close();
    }
  }

  void close() {
    if (!closed) {
      closed = true;
      upstream.close();
      if (peer == null) {
        downstream.close();
      }
      guard.closed(this);
    }
  }

  @Override
  public void packet(
      List<byte[]> whole,
      byte[] packet,
      byte @Nullable [] announcement,
      boolean nack,
      @Nullable Damage damage) {
    Arrival arrival = new Arrival(this, whole, packet, announcement, nack, damage, guard::judged);
    if (queuedBytes + arrival.size() > QUEUE_BYTES) {
      guard.metrics.dropped(guard.rules.monitor() ? "unmonitored" : "overload");
      return;
    }
    queue.add(arrival);
    queuedBytes += arrival.size();
    guard.dispatcher.wake(this);
  }

  @Override
  public void idle(byte[] message) {
    if (!guard.rules.monitor()) {
      sendDown(List.of(message));
    }
  }

  @Override
  public Dispatcher.@Nullable Ticket poll() {
    Arrival arrival = queue.poll();
    queuedBytes -= arrival == null ? 0 : arrival.size();
    return arrival;
  }

  private void whenConnected(@Nullable Throwable failure) {
    connected = failure == null;
    if (failure != null) {
      guard.log.warning(
          "cannot connect to " + guard.rules.upstream() + ": " + failure.getMessage());
      close();
      return;
    }
    upstream.flush();
    if (peer == null) {
      downstream.config().setAutoRead(true);
    }
  }

  /** A datagram should hold one message; if it has more, each is judged and sent on alone. */
  private void receive(byte[] bytes) {
    if (guard.rules.monitor()) {
      sendDown(List.of(bytes));
    }
    for (Tlv message = new Tlv().over(bytes, 0, bytes.length); message.hasNext(); ) {
      boolean whole = message.next();
      messages.take(Arrays.copyOfRange(bytes, message.start, whole ? message.end : bytes.length));
      if (!whole) {
        return;
      }
    }
  }

  private final class Upstream extends SimpleChannelInboundHandler<Object> {
    @Override
    public void handlerAdded(ChannelHandlerContext context) {
      if (!guard.rules.upstream().isDatagram()) {
        context.pipeline().addFirst(new MessageDecoder(Face.this::lost));
      }
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, Object message) {
      if (!guard.isStopping() && !closed) {
        receive(
            message instanceof DatagramPacket datagram
                ? copyOf(datagram.content())
                : (byte[]) message);
      }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
      if (peer == null) {
        downstream.config().setAutoRead(context.channel().isWritable());
      }
    }

    /** What the neighbour sent before it left is still verified and sent on. */
    @Override
    public void channelInactive(ChannelHandlerContext context) {
      guard.loop.schedule(
          Face.this::close, guard.rules.keyWait().toMillis() + 200, TimeUnit.MILLISECONDS);
      if (peer != null) {
        guard.closed(Face.this);
      }
    }

    /** A datagram socket hears of a neighbour that is not up yet; it may come later. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      if (!(cause instanceof PortUnreachableException)) {
        context.close();
      }
    }
  }
}
