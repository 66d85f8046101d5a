package io.sigsift.offload.serve;

import io.netty.channel.Channel;
import io.sigsift.Verifier;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.Listeners;
import io.sigsift.offload.service.PrivateSocket;
import io.sigsift.offload.service.Service;
import io.sigsift.offload.service.SocketAccess;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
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

  /** Once stopped, it reads on from each client until that pauses this long, */
  private static final long PAUSE_MILLIS = 100;

  /** or has gone on for this many such spans. */
  private static final int LAST_SPANS = 30;

  final RequestMemory memory;
  final int maxRequestBytes;
  private final SocketAccess access;

  /** The one that has been silent longest comes first. */
  private final Set<Connection> connections = new LinkedHashSet<>();

  private final Set<Connection> answered = new LinkedHashSet<>();
  private boolean watching;

  /** Whether a predecessor may still be admitting signed Interests. */
  private boolean awaitsState;

  private @Nullable Channel listener;
  private final AtomicReference<@Nullable PrivateSocket> socketFile = new AtomicReference<>();

  public VerdictService(Verifier verifier, int maxRequestBytes) {
    this(verifier, maxRequestBytes, SocketAccess.OWNER_ONLY);
  }

  public VerdictService(Verifier verifier, int maxRequestBytes, SocketAccess access) {
    this(verifier, maxRequestBytes, access, BUFFER_BYTES);
  }

  VerdictService(Verifier verifier, int maxRequestBytes, SocketAccess access, long bufferBytes) {
    super(verifier, Map.of());
    session.keepPackets(result -> false);
    this.maxRequestBytes = maxRequestBytes;
    this.access = access;
    this.memory = new RequestMemory(Math.max(bufferBytes, 8L * maxRequestBytes), loop);
  }

  /** Starts to listen, and returns where; that has the real port if 0 was asked for. */
  public Address listen(Address address) throws IOException {
    return onLoop(() -> bind(address, false));
  }

  /**
   * Listens on a Unix socket in place of the service that does so now, if there is one, and tells
   * that one to stop. Signed Interests wait for their replies until {@link #resume}.
   */
  public Predecessor takeOver(Address address) throws IOException {
    // Two successors take turns, or both would dismiss the same service and one would never end.
    Path turn = Path.of(((UnixDomainSocketAddress) address.socket()).getPath() + ".lock");
    try (FileChannel file =
        FileChannel.open(turn, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      file.lock();
      return replace(address);
    }
  }

  private Predecessor replace(Address address) throws IOException {
    Predecessor predecessor = Predecessor.at(address.socket());
    try {
      onLoop(
          () -> {
            awaitsState = true;
            return bind(address, predecessor.isThere());
          });
      predecessor.dismiss();
      return predecessor;
    } catch (IOException | RuntimeException e) {
      predecessor.close();
      throw e;
    }
  }

  /** The session now has the predecessor's replay state. */
  public void resume() {
    later(
        0,
        () -> {
          awaitsState = false;
          List.copyOf(connections).forEach(Connection::answerHeldBack);
          endRound();
        });
  }

  public void reload(Verifier verifier) {
    reload(verifier, Map.of());
  }

  private Address bind(Address address, boolean replace) throws IOException {
    if (address.socket() instanceof UnixDomainSocketAddress unix) {
      PrivateSocket made = PrivateSocket.listen(loop, unix.getPath(), access, replace, this::admit);
      socketFile.set(made);
      listener = made.channel();
      nowListening(true);
      return address;
    }
    try {
      listener = Listeners.ofStreams(loop, address, this::admit);
    } catch (IOException e) {
      throw Listeners.cannotListen(address, e);
    }
    nowListening(true);
    return new Address(address.scheme(), listener.localAddress());
  }

  @Override
  public void close() throws IOException {
    removeSocketFile();
    super.close();
  }

  @Override
  protected void afterRound() {
    if (!answered.isEmpty()) {
      List<Connection> due = new ArrayList<>(answered);
      answered.clear();
      due.forEach(Connection::goOn);
    }
  }

  @Override
  protected void stopTaking() {
    removeSocketFile();
    connections.forEach(Connection::hasPaused);
    later(PAUSE_MILLIS, () -> windDown(LAST_SPANS));
  }

  @Override
  protected boolean isDrained() {
    return connections.isEmpty() && (listener == null || !listener.isOpen());
  }

  /** Requests that are on their way, and connections that are not yet accepted, count as sent. */
  private void windDown(int spansLeft) {
    if (listener != null) {
      listener.close();
    }
    for (Connection connection : List.copyOf(connections)) {
      if (connection.hasPaused() || spansLeft == 0) {
        connection.finish();
      }
    }
    if (spansLeft > 0) {
      later(PAUSE_MILLIS, () -> windDown(spansLeft - 1));
    }
    endRound();
  }

  boolean awaitsState() {
    return awaitsState;
  }

  /**
   * Stops, if a successor has indeed taken the socket's place; nobody else can stop the service
   * this way. The successor's connection then stays open for as long as the service.
   */
  boolean givesWayTo(Connection successor) {
    PrivateSocket own = socketFile.get();
    if (!isStopping() && (own == null || !own.isReplaced())) {
      return false;
    }
    connections.remove(successor);
    stop();
    return true;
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
      later(
          1000,
          () -> {
            watching = false;
            for (Connection connection : List.copyOf(connections)) {
              if (memory.hasLine()
                  && connection.hasStalled(TimeUnit.SECONDS.toNanos(STALL_SECONDS))) {
                evict(connection);
              }
            }
            watchForStalls();
          });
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

  private void admit(Channel channel) {
    if (connections.size() >= MAX_CONNECTIONS) {
      evict(connections.iterator().next());
    }
    Connection connection = new Connection(this, channel);
    connections.add(connection);
    channel.pipeline().addLast(connection);
  }

  private void evict(Connection connection) {
    metrics.dropped("overload");
    connections.remove(connection);
    connection.abort();
  }
}
