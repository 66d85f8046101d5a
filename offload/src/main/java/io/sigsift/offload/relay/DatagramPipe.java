package io.sigsift.offload.relay;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.util.concurrent.Future;
import io.sigsift.offload.service.Address;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A UDP peer, on a connected socket of its own or on one that listens for several. */
final class DatagramPipe extends Pipe {
  private static final int SOCKET_BYTES = 4 << 20;
  private static final int LARGEST_DATAGRAM = 65_536;

  /** After this many, the loop turns to the other sockets. */
  private static final int READS_PER_TURN = 32;

  /** Null if the socket is its own. */
  final @Nullable InetSocketAddress peer;

  DatagramPipe(End end, Channel channel, @Nullable InetSocketAddress peer) {
    super(end, channel);
    this.peer = peer;
    if (peer == null) {
      channel.pipeline().addLast(this);
    }
  }

  static Channel newSocket(Address address) {
    Channel channel = new NioDatagramChannel(address.family());
    pool(channel);
    channel.config().setOption(ChannelOption.SO_RCVBUF, SOCKET_BYTES);
    channel
        .config()
        .setRecvByteBufAllocator(
            new FixedRecvByteBufAllocator(LARGEST_DATAGRAM).maxMessagesPerRead(READS_PER_TURN));
    return channel;
  }

  /** Releases the datagram. */
  static byte[] bytesOf(DatagramPacket datagram) {
    try {
      return ByteBufUtil.getBytes(datagram.content());
    } finally {
      datagram.release();
    }
  }

  @Override
  ChannelFuture write(List<byte[]> messages) {
    ChannelFuture last = channel.newSucceededFuture();
    for (byte[] message : messages) {
      ByteBuf bytes = channel.alloc().ioBuffer(message.length).writeBytes(message);
      last =
          channel
              .write(peer == null ? bytes : new DatagramPacket(bytes, peer))
              .addListener(this::countLoss);
    }
    channel.flush();
    return last;
  }

  @Override
  void close() {
    if (peer == null) {
      super.close();
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object datagram) {
    end.received(bytesOf((DatagramPacket) datagram));
  }

  /** The socket hears of a party that is not up yet, and that may come later. */
  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    end.service.caught(cause);
    if (!(cause instanceof PortUnreachableException)) {
      close();
    }
  }

  private void countLoss(Future<?> written) {
    if (!written.isSuccess()) {
      end.owner.dropped(Drop.DOWN);
    }
  }
}
