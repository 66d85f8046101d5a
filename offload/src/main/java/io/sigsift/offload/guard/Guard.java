package io.sigsift.offload.guard;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.sigsift.Result;
import io.sigsift.Session;
import io.sigsift.Verifier;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.Service;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.channels.spi.SelectorProvider;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * {@code sigsift guard}: sits on a face, and lets through from upstream only what it has verified.
 */
public final class Guard extends Service {
  private static final int MAX_FACES = 64;

  /** Where the guard reports. Both are called on its event loop, so neither may block. */
  public interface Log {
    /**
     * A packet that was dropped, or in monitor mode would have been. Its result holds no more than
     * {@code bytes} of memory.
     */
    void refused(Result result, Instant arrived, int bytes);

    void warning(String message);
  }

  final GuardRules rules;
  final Log log;

  /** By the forwarder's address; the one that has been silent longest comes first. */
  private final Map<SocketAddress, Face> faces = new LinkedHashMap<>(16, 0.75f, true);

  private final HeldPackets held;

  public Guard(Verifier verifier, GuardRules rules, Log log) {
    super(verifier, Session.Mode.RESTARTED, Session.Mode.DEFERRED_REPLAY);
    session.keepPackets(Result::awaitsKey);
    this.rules = rules;
    this.log = log;
    this.held = new HeldPackets(this);
  }

  @Override
  protected Address bind(Address address) throws IOException {
    if (address.equals(rules.upstream())) {
      throw new IOException("the guard cannot be its own upstream");
    }
    ChannelFactory<NioDatagramChannel> datagrams = () -> new NioDatagramChannel(address.family());
    ChannelFactory<NioServerSocketChannel> streams =
        () -> new NioServerSocketChannel(SelectorProvider.provider(), address.family());
    ChannelFuture binding =
        address.isDatagram()
            ? Face.forDatagrams(new Bootstrap())
                .group(group)
                .channelFactory(datagrams)
                .option(ChannelOption.WRITE_BUFFER_WATER_MARK, Face.BACKLOG)
                .handler(new DatagramForwarders())
                .bind(address.socket())
            : new ServerBootstrap()
                .group(group)
                .channelFactory(streams)
                .childOption(ChannelOption.WRITE_BUFFER_WATER_MARK, Face.BACKLOG)
                .childHandler(
                    new ChannelInitializer<Channel>() {
                      @Override
                      protected void initChannel(Channel channel) {
                        Face face =
                            faceOf(
                                channel.remoteAddress(), () -> new Face(Guard.this, channel, null));
                        if (face == null) {
                          channel.close();
                        } else {
                          channel
                              .pipeline()
                              .addLast(new MessageDecoder(face::lost), new StreamForwarder(face));
                        }
                      }
                    })
                .bind(address.socket());
    return new Address(address.scheme(), opened(binding, address).localAddress());
  }

  void judged(Arrival arrival) {
    held.add(arrival);
  }

  /**
   * Gives a packet its last verdict. Replay state moves only here, so in the order of each key's
   * packets.
   */
  void settle(Arrival arrival) {
    Result result = session.applyReplayRules(arrival.result());
    metrics.decided(result.verdict(), arrival.arrivedNanos);
    // A forwarder takes a link on loopback for a local program, which may manage it.
    boolean local = arrival.isForLocalPrograms();
    boolean passes =
        !local && result.passes() && (!result.hasUnsignedTrailer() || rules.allowTrailer());
    if (!passes) {
      log.refused(result, arrival.time, arrival.size());
    }
    if (!rules.monitor() && passes) {
      arrival.face.sendDown(arrival.messages);
    } else if (!rules.monitor()) {
      metrics.dropped(local ? "localhost" : "verdict");
    }
  }

  void closed(Face face) {
    faces.values().remove(face);
  }

  @Override
  protected void afterRound() {
    held.review();
  }

  @Override
  protected void afterReload() {
    held.rejudgeAll();
  }

  /** Faces ask {@link #isStopping} themselves. */
  @Override
  protected void stopTaking() {}

  @Override
  protected boolean isDrained() {
    return held.isEmpty();
  }

  /** Null if there is no room, since a newcomer never displaces a link that is in use. */
  private @Nullable Face faceOf(SocketAddress forwarder, Supplier<Face> create) {
    Face face = faces.get(forwarder);
    if (face != null) {
      return face;
    }
    if (faces.size() >= MAX_FACES) {
      faces.values().stream().filter(other -> !other.isInUse()).findFirst().ifPresent(Face::close);
    }
    if (faces.size() >= MAX_FACES) {
      metrics.dropped("overload");
      return null;
    }
    face = create.get();
    faces.put(forwarder, face);
    return face;
  }

  private final class DatagramForwarders extends SimpleChannelInboundHandler<DatagramPacket> {
    @Override
    protected void channelRead0(ChannelHandlerContext context, DatagramPacket datagram) {
      Face face =
          faceOf(
              datagram.sender(), () -> new Face(Guard.this, context.channel(), datagram.sender()));
      if (face != null) {
        face.sendUp(Face.copyOf(datagram.content()));
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      log.warning("the listening socket: " + cause.getMessage());
    }
  }

  private static final class StreamForwarder extends SimpleChannelInboundHandler<byte[]> {
    private final Face face;

    StreamForwarder(Face face) {
      this.face = face;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, byte[] message) {
      face.sendUp(message);
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
      face.close();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      face.close();
    }
  }
}
