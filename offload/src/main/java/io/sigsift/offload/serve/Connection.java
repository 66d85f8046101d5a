package io.sigsift.offload.serve;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DuplexChannel;
import io.sigsift.Packet;
import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.Verdict;
import io.sigsift.offload.service.Dispatcher;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One client of the verdict service. It is read only while little of its input waits, and served
 * only while it takes its replies, so its memory is bounded whatever it does.
 */
final class Connection extends SimpleChannelInboundHandler<ByteBuf>
    implements Dispatcher.Source, RequestMemory.Holder {
  private static final int HEADER_BYTES = 4;
  private static final int READ_AHEAD_BYTES = 128 << 10;
  private static final long LINGER_MILLIS = 500;
  private static final byte[] NOTHING = {};

  private final VerdictService service;
  private final Channel channel;
  private final ByteArrayOutputStream replies = new ByteArrayOutputStream();
  private byte[] buffer = NOTHING;
  private int position;
  private int limit;
  private int unanswered;
  private long activeNanos = System.nanoTime();

  /** No more input is taken; the connection ends when what came before is answered. */
  private boolean finishing;

  private boolean ending;
  private boolean inputEnded;

  Connection(VerdictService service, Channel channel) {
    this.service = service;
    this.channel = channel;
  }

  /** Whether it holds memory, and has waited this long for its client to write or to read. */
  boolean hasStalled(long nanos) {
    return buffer.length > 2 * HEADER_BYTES
        && !service.memory.isWaiting(this)
        && !(hasRequest() && channel.isWritable())
        && System.nanoTime() - activeNanos > nanos;
  }

  @Override
  public void retry() {
    regulate();
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
    if (finishing) {
      return;
    }
    int length = bytes.readableBytes();
    activeNanos = position == limit ? System.nanoTime() : activeNanos;
    if (length > buffer.length - limit) {
      int held = limit - position;
      resize(Math.max(service.memory.isScarce() ? 0 : 2 * held, held + length));
    }
    bytes.readBytes(buffer, limit, length);
    limit += length;
    regulate();
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    service.heardFrom(this);
    service.dispatcher.wake(this);
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    service.dispatcher.wake(this);
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    channel
        .config()
        .setRecvByteBufAllocator(
            new Reads(
                () -> {
                  inputEnded = true;
                  finish();
                },
                this::mostToRead));
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    abort();
    service.closed(this);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    abort();
  }

  @Override
  public Dispatcher.@Nullable Ticket poll() {
    if (nextLength() > service.maxRequestBytes) {
      service.metrics.dropped("framing");
      finishing = true;
      position = limit;
    }
    if (!hasRequest() || !channel.isWritable()) {
      if (position == limit) {
        resize(0);
      }
      regulate();
      service.hasReplies(this);
      return null;
    }
    int start = position + HEADER_BYTES;
    position = start + (int) nextLength();
    unanswered++;
    Request request = new Request(Packet.of(ByteBuffer.wrap(buffer, start, position - start)));
    activeNanos = request.takenNanos;
    regulate();
    return request;
  }

  void finish() {
    finishing = true;
    regulate();
    service.dispatcher.wake(this);
  }

  void abort() {
    finishing = true;
    ending = true;
    position = limit;
    resize(0);
    service.memory.leaveLine(this);
    channel.close();
  }

  void sendReplies() {
    if (replies.size() > 0) {
      channel.writeAndFlush(Unpooled.wrappedBuffer(replies.toByteArray()), channel.voidPromise());
      replies.reset();
    }
    if (finishing && !ending && unanswered == 0 && !hasRequest()) {
      ending = true;
      channel
          .writeAndFlush(Unpooled.EMPTY_BUFFER)
          .addListener(written -> linger((DuplexChannel) channel));
    }
  }

  /**
   * Closing with input unread would reset the connection, and could destroy replies on their way.
   */
  private void linger(DuplexChannel duplex) {
    if (inputEnded || !duplex.isActive()) {
      duplex.close();
    } else {
      duplex.shutdownOutput();
      duplex.eventLoop().schedule(this::abort, LINGER_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  private long nextLength() {
    return limit - position < HEADER_BYTES
        ? -1
        : Integer.toUnsignedLong(ByteBuffer.wrap(buffer).getInt(position));
  }

  private boolean hasRequest() {
    return nextLength() >= 0 && nextLength() <= limit - position - HEADER_BYTES;
  }

  private void regulate() {
    boolean complete = hasRequest() || nextLength() > service.maxRequestBytes;
    boolean reads =
        finishing
            || (service.memory.isScarce()
                ? !complete && makeRoom()
                : !complete || limit - position < READ_AHEAD_BYTES);
    if (reads || complete) {
      service.memory.leaveLine(this);
    }
    channel.config().setAutoRead(!inputEnded && reads);
  }

  /** Fits the buffer to the request that has begun, and the header after it. */
  private boolean makeRoom() {
    int needed = 2 * HEADER_BYTES + (int) Math.max(0, nextLength());
    if (needed == buffer.length && position == 0) {
      return true;
    }
    boolean fits =
        nextLength() < 0
            || needed <= buffer.length
            || service.memory.admits(this, needed - buffer.length);
    if (fits) {
      activeNanos = System.nanoTime();
    }
    resize(fits ? needed : limit - position);
    service.watchForStalls();
    return fits;
  }

  private int mostToRead() {
    return finishing || !service.memory.isScarce()
        ? Integer.MAX_VALUE
        : Math.max(HEADER_BYTES, buffer.length - limit);
  }

  /** The old buffer is never written again, so a request that points into it stays whole. */
  private void resize(int size) {
    if (size == buffer.length && position == 0) {
      return;
    }
    byte[] next = size == 0 ? NOTHING : new byte[size];
    System.arraycopy(buffer, position, next, 0, limit - position);
    service.memory.count((long) size - buffer.length);
    buffer = next;
    limit -= position;
    position = 0;
  }

  private final class Request implements Dispatcher.Ticket {
    private final long takenNanos = System.nanoTime();
    private final Packet packet;
    private Verdict verdict = Verdict.MALFORMED;
    private int reason;

    Request(Packet packet) {
      this.packet = packet;
    }

    @Override
    public int size() {
      return packet.length();
    }

    @Override
    public Packet packet() {
      return packet;
    }

    @Override
    public void judged(Result result) {
      verdict = result.verdict();
      reason = result.reason().map(Reason::number).orElse(0);
    }

    @Override
    public void complete() {
      unanswered--;
      replies.write(verdict.number());
      replies.write(reason);
      service.metrics.decided(verdict, takenNanos);
      service.hasReplies(Connection.this);
    }
  }
}
