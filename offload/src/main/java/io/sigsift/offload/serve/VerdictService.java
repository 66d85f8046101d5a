package io.sigsift.offload.serve;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.sigsift.Session;
import io.sigsift.Verifier;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.Service;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.spi.SelectorProvider;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** {@code sigsift serve}: answers pipelined requests in order, batched across connections. */
public final class VerdictService extends Service {
  public static final int DEFAULT_REQUEST_BYTES = 1 << 20;

  private static final int MAX_CONNECTIONS = 4096;
  private static final long BUFFER_BYTES =
      Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 4);

  private static final long STALL_SECONDS = 5;

  final RequestMemory memory;
  final int maxRequestBytes;
  private final SocketAccess access;

  /** The one that has been silent longest comes first. */
  private final Set<Connection> connections = new LinkedHashSet<>();

  private final Set<Connection> answered = new LinkedHashSet<>();
  private boolean watching;
  private @Nullable Channel listener;
  private final AtomicReference<@Nullable PrivateSocket> socketFile = new AtomicReference<>();

  public VerdictService(Verifier verifier, int maxRequestBytes) {
    this(verifier, maxRequestBytes, SocketAccess.OWNER_ONLY);
  }

  public VerdictService(Verifier verifier, int maxRequestBytes, SocketAccess access) {
    this(verifier, maxRequestBytes, access, BUFFER_BYTES);
  }

  VerdictService(Verifier verifier, int maxRequestBytes, SocketAccess access, long bufferBytes) {
    super(verifier, Session.Mode.RESTARTED);
    session.keepPackets(result -> false);
    this.maxRequestBytes = maxRequestBytes;
    this.access = access;
    this.memory = new RequestMemory(Math.max(bufferBytes, 8L * maxRequestBytes), loop);
  }

  @Override
  protected Address bind(Address address) throws IOException {
    ServerBootstrap bootstrap =
        new ServerBootstrap()
            .group(group)
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    channel.pipeline().addLast(admit(new Connection(VerdictService.this, channel)));
                  }
                });
    if (address.socket() instanceof UnixDomainSocketAddress unix) {
      PrivateSocket made =
          PrivateSocket.bind(
              unix.getPath(),
              access,
              inside ->
                  opened(
                      bootstrap.channel(NioServerDomainSocketChannel.class).bind(inside), address));
      socketFile.set(made);
      listener = made.channel();
      return address;
    }
    ChannelFactory<NioServerSocketChannel> sockets =
        () -> new NioServerSocketChannel(SelectorProvider.provider(), address.family());
    listener = opened(bootstrap.channelFactory(sockets).bind(address.socket()), address);
    return new Address(address.scheme(), listener.localAddress());
  }

  @Override
  public void close() throws IOException {
    removeSocketFile();
    super.close();
  }

  @Override
  protected void afterRound() {
    List<Connection> due = List.copyOf(answered);
    answered.clear();
    due.forEach(Connection::sendReplies);
  }

  @Override
  protected void stopTaking() {
    removeSocketFile();
    if (listener != null) {
      listener.close();
    }
    List.copyOf(connections).forEach(Connection::finish);
  }

  @Override
  protected boolean isDrained() {
    return connections.isEmpty();
  }

  void hasReplies(Connection connection) {
    answered.add(connection);
  }

  void heardFrom(Connection connection) {
    if (connections.remove(connection)) {
      connections.add(connection);
    }
  }

  /** While some wait for memory, those that sit on theirs are ended. */
  void watchForStalls() {
    if (!watching && memory.hasLine()) {
      watching = true;
      loop.schedule(
          () -> {
            watching = false;
            for (Connection connection : List.copyOf(connections)) {
              if (memory.hasLine()
                  && connection.hasStalled(TimeUnit.SECONDS.toNanos(STALL_SECONDS))) {
                evict(connection);
              }
            }
            watchForStalls();
          },
          1,
          TimeUnit.SECONDS);
    }
  }

  void closed(Connection connection) {
    connections.remove(connection);
    if (isStopping()) {
      endRound();
    }
  }

  /** While the socket is open, no other file can have its identity. */
  private void removeSocketFile() {
    PrivateSocket own = socketFile.getAndSet(null);
    if (own != null) {
      own.removeIfOwn();
    }
  }

  private Connection admit(Connection connection) {
    if (connections.size() >= MAX_CONNECTIONS) {
      evict(connections.iterator().next());
    }
    connections.add(connection);
    return connection;
  }

  private void evict(Connection connection) {
    metrics.dropped("overload");
    connections.remove(connection);
    connection.abort();
  }
}
