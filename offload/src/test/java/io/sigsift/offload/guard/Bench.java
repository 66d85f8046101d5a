package io.sigsift.offload.guard;

import static io.sigsift.wire.TlvWriter.element;

import io.sigsift.Result;
import io.sigsift.Verifier;
import io.sigsift.offload.relay.Side;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.SocketAccess;
import io.sigsift.wire.Name;
import io.sigsift.wire.Types;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;

/** A guard, its log and its parties, which all end with the test. */
abstract class Bench implements Guard.Log {
  static final byte[] INTEREST =
      element(Types.INTEREST, element(Types.NAME, Name.parse("/a").encoded()));
  static final GuardRules PATIENT = rules(Duration.ofHours(1), 50, false);

  final BlockingQueue<String> refused = new LinkedBlockingQueue<>();
  final BlockingQueue<String> warnings = new LinkedBlockingQueue<>();
  Guard guard;
  long memoryBytes = 64 << 20;
  private final Deque<Closeable> opened = new ArrayDeque<>();

  static GuardRules rules(Duration keyWait, int fetchRate, boolean monitor) {
    return new GuardRules(keyWait, fetchRate, false, monitor, SocketAccess.OWNER_ONLY);
  }

  static Address at(String text) {
    return Address.parse(text, "udp", "tcp", "unix");
  }

  /** The plainest link: forwarders come to the guard, which calls the neighbour. */
  static LinkPlan link(String name, String listen, Address upstream, GuardRules rules) {
    return new LinkPlan(name, new Side(at(listen), null), new Side(null, upstream), rules);
  }

  static Guard.Setup setup(Verifier verifier, LinkPlan... links) {
    return new Guard.Setup(verifier, List.of(links), Map.of());
  }

  List<LinkPlan> start(Guard.Setup setup) throws IOException {
    guard = new Guard(setup, this, memoryBytes);
    opened.push(guard::close);
    return guard.start();
  }

  <T extends Closeable> T own(T part) {
    opened.push(part);
    return part;
  }

  ServerSocketChannel server(String host) throws IOException {
    return own(ServerSocketChannel.open().bind(new InetSocketAddress(host, 0)));
  }

  static Address addressOf(ServerSocketChannel server) throws IOException {
    SocketAddress address = server.getLocalAddress();
    return new Address(address instanceof InetSocketAddress ? "tcp" : "unix", address);
  }

  Party accept(ServerSocketChannel server) throws IOException {
    return own(new Party(server.accept()));
  }

  static void await(BooleanSupplier condition) throws InterruptedException {
    while (!condition.getAsBoolean()) {
      Thread.sleep(5);
    }
  }

  @AfterEach
  void closeAll() throws IOException {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }

  @Override
  public void refused(Result result, Instant arrived, int bytes) {
    refused.add(result.name().orElse(null) + " " + result.verdict().code());
  }

  @Override
  public void warning(String message) {
    warnings.add(message);
  }

  @Override
  public long missed() {
    return 0;
  }
}
