package io.sigsift.offload.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.Future;
import io.prometheus.metrics.exporter.common.PrometheusScrapeHandler;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.Closeable;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Metrics, health and readiness over HTTP, on a thread of their own. It never waits for a client,
 * so one that stalls delays no other. Each connection gets one answer.
 */
final class StatusServer implements Closeable {
  private static final int MAX_CONNECTIONS = 256;

  private final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("sigsift-status", true), NioIoHandler.newFactory());

  /** The oldest comes first, and makes room for a newcomer. */
  private final Set<Channel> connections = new LinkedHashSet<>();

  private final PrometheusScrapeHandler scrapes;
  private final BooleanSupplier healthy;
  private final BooleanSupplier ready;

  StatusServer(PrometheusRegistry registry, BooleanSupplier healthy, BooleanSupplier ready) {
    this.scrapes = new PrometheusScrapeHandler(registry);
    this.healthy = healthy;
    this.ready = ready;
  }

  void listen(Address address) throws IOException {
    EventLoop loop = group.next();
    Future<Channel> binding = loop.submit(() -> Listeners.ofStreams(loop, address, this::admit));
    if (!binding.awaitUninterruptibly().isSuccess()) {
      close();
      throw new IOException(
          "cannot serve metrics on " + address + ": " + binding.cause().getMessage(),
          binding.cause());
    }
  }

  @Override
  public void close() {
    group.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly();
  }

  private void admit(Channel channel) {
    if (connections.size() == MAX_CONNECTIONS) {
      Channel oldest = connections.iterator().next();
      connections.remove(oldest);
      oldest.close();
    }
    connections.add(channel);
    channel.closeFuture().addListener(closed -> connections.remove(channel));
    channel.pipeline().addLast(new HttpServerCodec(), new Answering());
  }

  private FullHttpResponse answer(HttpRequest request) throws IOException {
    if (request.decoderResult().isFailure()) {
      return text(HttpResponseStatus.BAD_REQUEST, "not HTTP");
    }
    return switch (new QueryStringDecoder(request.uri()).rawPath()) {
      case "/metrics", "/metrics/" -> {
        Scrape scrape = new Scrape(request);
        scrapes.handleRequest(scrape);
        yield scrape.answer();
      }
      case "/healthz", "/-/healthy" -> whether(healthy.getAsBoolean(), "healthy");
      case "/readyz" -> whether(ready.getAsBoolean(), "ready");
      case "/" -> text(HttpResponseStatus.OK, "/metrics /healthz /readyz");
      default -> text(HttpResponseStatus.NOT_FOUND, "no such page");
    };
  }

  private static FullHttpResponse whether(boolean holds, String state) {
    return holds
        ? text(HttpResponseStatus.OK, state)
        : text(HttpResponseStatus.SERVICE_UNAVAILABLE, "not " + state);
  }

  private static FullHttpResponse text(HttpResponseStatus status, String line) {
    FullHttpResponse response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1, status, Unpooled.copiedBuffer(line + "\n", UTF_8));
    response.headers().set(HttpHeaderNames.CONTENT_TYPE, "text/plain; charset=utf-8");
    return response;
  }

  private final class Answering extends SimpleChannelInboundHandler<Object> {
    private boolean answered;

    @Override
    protected void channelRead0(ChannelHandlerContext context, Object message) throws IOException {
      if (message instanceof HttpRequest request && !answered) {
        answered = true;
        FullHttpResponse response = answer(request);
        HttpUtil.setContentLength(response, response.content().readableBytes());
        HttpUtil.setKeepAlive(response, false);
        context.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      context.close();
    }
  }
}
