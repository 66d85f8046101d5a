package io.sigsift.offload.relay;

import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.List;

/** One connection of an {@link End}. */
abstract sealed class Pipe extends ChannelInboundHandlerAdapter permits StreamPipe, DatagramPipe {
  final End end;
  final Channel channel;
  final long openedNanos = System.nanoTime();

  Pipe(End end, Channel channel) {
    this.end = end;
    this.channel = channel;
    pool(channel);
  }

  /** Netty's default allocator makes buffers as large as the guard's anew, and clears each. */
  static void pool(Channel channel) {
    channel.config().setAllocator(PooledByteBufAllocator.DEFAULT);
  }

  /** The future is done when the system has taken the last of them. */
  abstract ChannelFuture write(List<byte[]> messages);

  /** Reads on, if it had stopped for lack of room. */
  void resume() {}

  void close() {
    channel.close();
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    end.owner.readDone();
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    end.ended(this);
  }
}
