package io.sigsift.offload.service;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.sigsift.Input;
import java.io.IOException;
import java.nio.channels.spi.SelectorProvider;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Opens sockets that listen. Only their event loop may call it, and there each call is done at
 * once.
 */
public final class Listeners {
  private static final long ACCEPT_PAUSE_MILLIS = 200;

  private Listeners() {}

  /** A TCP or Unix socket. Each connection is registered with the loop before it is handed on. */
  public static Channel ofStreams(EventLoop loop, Address address, Consumer<Channel> accepted)
      throws IOException {
    Channel listener =
        address.isUnix()
            ? new NioServerDomainSocketChannel()
            : new NioServerSocketChannel(SelectorProvider.provider(), address.family());
    listener
        .pipeline()
        .addLast(
            new ChannelInboundHandlerAdapter() {
              @Override
              public void channelRead(ChannelHandlerContext context, Object message) {
                Channel connection = (Channel) message;
                loop.register(connection);
                accepted.accept(connection);
              }

              /** Out of file descriptors, most likely; asking again at once would spin. */
              @Override
              public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                listener.config().setAutoRead(false);
                loop.schedule(
                    () -> listener.config().setAutoRead(true),
                    ACCEPT_PAUSE_MILLIS,
                    TimeUnit.MILLISECONDS);
              }
            });
    return bind(loop, listener, address);
  }

  public static Channel bind(EventLoop loop, Channel channel, Address address) throws IOException {
    loop.register(channel);
    Throwable failure = channel.bind(address.socket()).cause();
    if (failure != null) {
      channel.close();
      throw new IOException(failure.getMessage(), failure);
    }
    return channel;
  }

  public static IOException cannotListen(Address address, Exception cause) {
    return new IOException("cannot listen on " + address + ": " + Input.describe(cause), cause);
  }
}
