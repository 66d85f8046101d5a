package io.sigsift.offload.relay;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.DatagramPacket;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.Listeners;
import io.sigsift.offload.service.PrivateSocket;
import io.sigsift.offload.service.Service;
import io.sigsift.offload.service.SocketAccess;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The guard's listening sockets. Links share one if the callers' addresses tell them apart. */
public final class Ports {
  /** One side of a link, where its party may come in. */
  public interface Door {
    /** The end that takes this caller; null if there is no room for it. */
    @Nullable End endFor(SocketAddress caller);
  }

  private record Entrance(Side side, Door door) {}

  private final Map<Address, Port> open = new HashMap<>();
  private final Service service;

  public Ports(Service service) {
    this.service = service;
  }

  /** Returns where the door is; that has the real port if 0 was asked for. */
  public Address open(Side side, SocketAccess access, Door door) throws IOException {
    Address here = requireNonNull(side.here());
    Port port = open.get(here);
    if (port != null && here.isUnix() && !port.access.equals(access)) {
      open.remove(here);
      port.close();
      port = null;
    }
    if (port == null) {
      port = new Port(here, access);
      open.put(port.address, port);
    }
    if (here.isDatagram() && side.dials()) {
      // Only now that it is bound, so that a port which another program has was refused.
      port.channel.config().setOption(ChannelOption.SO_REUSEADDR, true);
    }
    port.entrances.add(new Entrance(side, door));
    return port.address;
  }

  /**
   * Its socket stays until {@link #closeUnused}, since a closed one cannot be bound again at once.
   */
  public void remove(Door door) {
    open.values()
        .forEach(port -> port.entrances.removeIf(entrance -> entrance.door().equals(door)));
  }

  public void closeUnused() {
    for (Port port : List.copyOf(open.values())) {
      if (port.entrances.isEmpty()) {
        open.remove(port.address);
        port.close();
      }
    }
  }

  private final class Port extends ChannelInboundHandlerAdapter {
    final List<Entrance> entrances = new ArrayList<>();
    final Address address;
    final SocketAccess access;
    private final Channel channel;
    private final @Nullable PrivateSocket file;
    private final Set<End> reading = new LinkedHashSet<>();

    Port(Address wanted, SocketAccess access) throws IOException {
      this.access = access;
      if (wanted.socket() instanceof UnixDomainSocketAddress unix) {
        file = PrivateSocket.listen(service.loop, unix.getPath(), access, false, this::accept);
        channel = file.channel();
        address = wanted;
        return;
      }
      file = null;
      try {
        channel =
            wanted.isDatagram()
                ? bindDatagrams(wanted)
                : Listeners.ofStreams(service.loop, wanted, this::accept);
      } catch (IOException e) {
        throw Listeners.cannotListen(wanted, e);
      }
      address =
          new Address(
              wanted.scheme(),
              new InetSocketAddress(
                  wanted.inet().getAddress(),
                  ((InetSocketAddress) channel.localAddress()).getPort()));
    }

    void close() {
      if (file != null) {
        file.removeIfOwn();
      }
      channel.close();
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      DatagramPacket datagram = (DatagramPacket) message;
      InetSocketAddress sender = datagram.sender();
      byte[] bytes = DatagramPipe.bytesOf(datagram);
      End end = endFor(sender);
      if (end != null) {
        reading.add(end);
        end.adopt(context.channel(), sender, bytes);
      }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
      reading.forEach(end -> end.owner.readDone());
      reading.clear();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      service.caught(cause);
    }

    private Channel bindDatagrams(Address wanted) throws IOException {
      Channel socket = DatagramPipe.newSocket(wanted);
      socket.pipeline().addLast(this);
      return Listeners.bind(service.loop, socket, wanted);
    }

    private void accept(Channel connection) {
      SocketAddress caller = connection.remoteAddress();
      End end = caller == null ? null : endFor(caller);
      if (end == null) {
        connection.close();
      } else {
        end.adopt(connection);
      }
    }

    private @Nullable End endFor(SocketAddress caller) {
      for (Entrance entrance : entrances) {
        if (entrance.side().admits(caller)) {
          return entrance.door().endFor(caller);
        }
      }
      service.metrics.dropped(Drop.STRANGER.code());
      return null;
    }
  }
}
