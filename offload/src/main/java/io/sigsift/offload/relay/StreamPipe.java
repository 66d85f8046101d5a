package io.sigsift.offload.relay;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.nio.NioChannelOption;
import io.sigsift.wire.Tlv;
import java.util.Arrays;
import java.util.List;
import jdk.net.ExtendedSocketOptions;

/** A TCP or Unix connection. It is cut into whole TLVs, and read only while they find room. */
final class StreamPipe extends Pipe {
  private static final int MAX_MESSAGE_BYTES = 65_000;
  private static final int KEEP_ALIVE_SECONDS = 15;
  private static final int KEEP_ALIVE_PROBES = 3;
  private static final byte[] NOTHING = {};

  private final Tlv element = new Tlv();
  private byte[] unread = NOTHING;
  private int position;
  private boolean paused;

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
    if (paused && end.owner.hasRoom()) {
      cut();
      end.owner.readDone();
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    ByteBuf bytes = (ByteBuf) message;
    try {
      int kept = unread.length - position;
      unread = Arrays.copyOfRange(unread, position, unread.length + bytes.readableBytes());
      position = 0;
      bytes.readBytes(unread, kept, bytes.readableBytes());
    } finally {
      bytes.release();
    }
    cut();
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    if (position < unread.length) {
      end.owner.dropped(Drop.FRAMING);
      unread = NOTHING;
      position = 0;
    }
    super.channelInactive(context);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    end.service.caught(cause);
    close();
  }

  private void cut() {
    while (end.owner.hasRoom() && element.over(unread, position, unread.length).header()) {
      // Past any packet's length the stream is lost, and its bytes come as they are.
      boolean lost = element.length > MAX_MESSAGE_BYTES;
      if (lost && !end.owner.toleratesJunk()) {
        close();
        return;
      }
      if (lost) {
        end.owner.dropped(Drop.FRAMING);
      } else if (element.length > unread.length - element.value) {
        break;
      }
      int start = position;
      position = lost ? unread.length : element.end;
      end.owner.received(Arrays.copyOfRange(unread, start, position));
    }
    if (position == unread.length) {
      unread = NOTHING;
      position = 0;
    }
    paused = !end.owner.hasRoom();
    channel.config().setAutoRead(!paused);
  }
}
