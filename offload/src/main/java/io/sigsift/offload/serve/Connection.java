package io.sigsift.offload.serve;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DuplexChannel;
import io.sigsift.Packet;
import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.offload.dispatch.Lane;
import io.sigsift.offload.dispatch.Ticket;
import io.sigsift.offload.service.Service;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One client of the verdict service. It is read only while little of its input waits, and served
 * only while it takes its replies, so its memory is bounded whatever it does.
 */
final class Connection extends SimpleChannelInboundHandler<ByteBuf>
    implements RequestMemory.Holder {
  private static final int HEADER_BYTES = 4;
  private static final int READ_AHEAD_BYTES = 128 << 10;
  private static final long LINGER_MILLIS = 500;

  /** Enough to keep every worker busy while replies make their way back. */
  private static final int MOST_UNANSWERED = 256 * (Runtime.getRuntime().availableProcessors() + 1);

  /** The objects of a request and its result. */
  private static final int REQUEST_BYTES = 500;

  private final VerdictService service;
  private final Channel channel;
  private final ByteArrayOutputStream replies = new ByteArrayOutputStream();
  private final Lane lane;

  /** Judged requests, the first of which needs the predecessor's replay state. */
  private final Queue<Request> heldBack = new ArrayDeque<>(0);

  private RequestMemory.Buffer held;
  private byte[] buffer;
  private int position;
  private int limit;
  private int unanswered;
  private long activeNanos = System.nanoTime();

  /** No more input is taken; the connection ends when what came before is answered. */
  private boolean finishing;

  private boolean ending;
  private boolean inputEnded;
  private boolean heard = true;

  Connection(VerdictService service, Channel channel) {
    this.service = service;
    this.channel = channel;
    this.lane = service.dispatcher.newLane();
    this.held = service.memory.allocate(0);
    this.buffer = held.bytes;
  }

  /** Whether it has had all its answers, and has sent nothing since the last such call. */
  boolean hasPaused() {
    boolean paused = !heard && unanswered == 0 && position == limit;
    heard = unanswered > 0 || position < limit;
    return paused;
  }

  /** Whether it holds memory, and has waited this long for its client to write or to read. */
  boolean hasStalled(long nanos) {
    return buffer.length > 2 * HEADER_BYTES
        && unanswered == 0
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
    heard = true;
    int length = bytes.readableBytes();
    activeNanos = position == limit ? System.nanoTime() : activeNanos;
    if (length > buffer.length - limit) {
      int kept = limit - position;
      resize(Math.max(service.memory.isScarce() ? 0 : 2 * kept, kept + length));
    }
    bytes.readBytes(buffer, limit, length);
    limit += length;
    regulate();
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    service.heardFrom(this);
    goOn();
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    goOnLater();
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
    service.caught(cause);
    abort();
  }

  /** Sends the replies that are due, and takes up further requests. */
  void goOn() {
    while (hasRequest()
        && channel.isWritable()
        && unanswered < (service.memory.isScarce() ? 2 : MOST_UNANSWERED)) {
      int start = position + HEADER_BYTES;
      position = start + (int) nextLength();
      Request request = new Request(start, position - start);
      activeNanos = request.takenNanos;
      service.dispatcher.add(lane, request);
    }
    if (nextLength() > service.maxRequestBytes) {
      refuseLength();
    }
    if (position == limit) {
      resize(0);
    }
    regulate();
    sendReplies();
  }

  void answerHeldBack() {
    while (!heldBack.isEmpty()) {
      heldBack.remove().answer();
    }
  }

  void finish() {
    finishing = true;
    regulate();
    goOnLater();
  }

  private void goOnLater() {
    service.hasReplies(this);
    service.dispatcher.wake();
  }

  private void refuseLength() {
    if (nextLength() == Predecessor.DISMISSAL && service.givesWayTo(this)) {
      ending = true;
    } else {
      service.metrics.dropped("framing");
    }
    finishing = true;
    position = limit;
  }

  void abort() {
    finishing = true;
    ending = true;
    position = limit;
    resize(0);
    service.memory.leaveLine(this);
    service.dispatcher.cancel(lane);
    while (!heldBack.isEmpty()) {
      heldBack.remove().cancelled();
    }
    channel.close();
  }

  private void sendReplies() {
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
    long length = nextLength();
    return length >= 0
        && length <= Math.min(service.maxRequestBytes, limit - position - HEADER_BYTES);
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
    RequestMemory.Buffer next = service.memory.allocate(size);
    System.arraycopy(buffer, position, next.bytes, 0, limit - position);
    held.release();
    held = next;
    buffer = next.bytes;
    limit -= position;
    position = 0;
  }

  private final class Request extends Ticket {
    private final long takenNanos = System.nanoTime();
    private final RequestMemory.Buffer source = held;
    private @Nullable Result judgement;

    Request(int start, int length) {
      super(
          Packet.of(ByteBuffer.wrap(buffer, start, length)).from(Service.LIVE),
          length == 0 ? 0 : buffer[start] & 0xff);
      source.retain();
      service.memory.count(REQUEST_BYTES);
      unanswered++;
    }

    @Override
    protected void judged(Result result) {
      judgement = result;
      if (ending) {
        cancelled();
      } else if (!heldBack.isEmpty()
          || (service.awaitsState() && result.replayScope().isPresent())) {
        heldBack.add(this);
      } else {
        answer();
      }
    }

    @Override
    protected void cancelled() {
      release();
    }

    void answer() {
      Result result = service.session.applyReplayRules(requireNonNull(judgement));
      replies.write(result.verdict().number());
      replies.write(result.reason().map(Reason::number).orElse(0));
      service.metrics.decided(result.verdict(), takenNanos);
      service.hasReplies(Connection.this);
      release();
    }

    private void release() {
      unanswered--;
      source.release();
      service.memory.count(-REQUEST_BYTES);
    }
  }
}
