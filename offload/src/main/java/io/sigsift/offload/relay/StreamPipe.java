package io.sigsift.offload.relay;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.nio.NioChannelOption;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.sigsift.wire.FixedHeader;
import io.sigsift.wire.Tlv;
import java.util.List;
import jdk.net.ExtendedSocketOptions;

/**
 * A TCP or Unix connection. It is cut into whole NDN TLVs and CCNx 1.0 packets, and read only while
 * they find room.
 */
final class StreamPipe extends Pipe {
  private static final int MAX_MESSAGE_BYTES = 65_000;

  /** After so many reads, or so many messages of one read, the loop turns to the other sockets. */
  private static final int READS_PER_TURN = 4;

  private static final int MESSAGES_PER_READ = 256;
  private static final int KEEP_ALIVE_SECONDS = 15;
  private static final int KEEP_ALIVE_PROBES = 3;
  private static final int MAX_HEADER_BYTES = 18;

  /** In place of a message's length: its header has not come whole, or cannot be right. */
  private static final long UNKNOWN = -1;

  private static final long LOST = -2;

  private final Tlv element = new Tlv();
  private final byte[] header = new byte[MAX_HEADER_BYTES];
  private ByteBuf unread = Unpooled.EMPTY_BUFFER;
  private boolean paused;
  private boolean yielding;

  StreamPipe(End end, Channel channel) {
    super(end, channel);
    // A party that vanishes sends no reset, and a silent link would never learn of it.
    channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
    channel
        .config()
        .setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPIDLE), KEEP_ALIVE_SECONDS);
    channel
        .config()
        .setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPINTERVAL), KEEP_ALIVE_SECONDS);
    channel
        .config()
        .setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPCOUNT), KEEP_ALIVE_PROBES);
    channel
        .config()
        .setRecvByteBufAllocator(
            new AdaptiveRecvByteBufAllocator().maxMessagesPerRead(READS_PER_TURN));
    channel.pipeline().addLast(this);
  }

  @Override
  ChannelFuture write(List<byte[]> messages) {
    int length = 0;
    for (byte[] message : messages) {
      length += message.length;
    }
    ByteBuf all = channel.alloc().ioBuffer(length);
    messages.forEach(all::writeBytes);
    return channel.writeAndFlush(all);
  }

  @Override
  void resume() {
    if (paused && hasRoom()) {
      cut();
      end.owner.readDone();
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    unread =
        ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(context.alloc(), unread, (ByteBuf) message);
    cut();
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    if (unread.isReadable()) {
      end.owner.dropped(Drop.FRAMING);
      keep(Unpooled.EMPTY_BUFFER);
    }
    super.channelInactive(context);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    end.service.caught(cause);
    close();
  }

  private void cut() {
    for (int taken = 0; hasRoom(); taken++) {
      long length = nextLength();
      if (length == UNKNOWN) {
        break;
      }
      if (taken == MESSAGES_PER_READ) {
        yieldTurn();
        break;
      }
      // Past any packet's length the stream is lost, and its bytes come as they are.
      boolean lost = length == LOST;
      if (lost && !end.owner.toleratesJunk()) {
        close();
        return;
      }
      if (lost) {
        end.owner.dropped(Drop.FRAMING);
      } else if (length > unread.readableBytes()) {
        break;
      }
      byte[] message = new byte[lost ? unread.readableBytes() : (int) length];
      unread.readBytes(message);
      end.received(message);
    }
    if (unread.readerIndex() > 0 && (!unread.isReadable() || hasRoom())) {
      // The start of a message must not keep a whole read's buffer.
      keep(unread.isReadable() ? unread.copy() : Unpooled.EMPTY_BUFFER);
    }
    paused = !hasRoom();
    channel.config().setAutoRead(!paused);
  }

  private long nextLength() {
    int length = Math.min(unread.readableBytes(), header.length);
    if (length > 0) {
      unread.getBytes(unread.readerIndex(), header, 0, length);
    }
    if (FixedHeader.begins(header, 0, length)) {
      if (length < FixedHeader.LENGTH_END) {
        return UNKNOWN;
      }
      return FixedHeader.packetLength(header, 0) < FixedHeader.BYTES
          ? LOST
          : FixedHeader.packetLength(header, 0);
    }
    if (!element.over(header, 0, length).header()) {
      return UNKNOWN;
    }
    return element.length > MAX_MESSAGE_BYTES ? LOST : element.value + element.length;
  }

  private void keep(ByteBuf rest) {
    unread.release();
    unread = rest;
  }

  private boolean hasRoom() {
    return !yielding && end.owner.hasRoom();
  }

  /** A scheduled task, unlike a plain one, runs only after the sockets have been read. */
  private void yieldTurn() {
    yielding = true;
    end.service.later(
        0,
        () -> {
          yielding = false;
          resume();
        });
  }
}
