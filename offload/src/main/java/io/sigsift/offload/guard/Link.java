package io.sigsift.offload.guard;

import static java.util.Objects.requireNonNull;

import io.sigsift.Packet;
import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.offload.relay.Budget;
import io.sigsift.offload.relay.Drop;
import io.sigsift.offload.relay.End;
import io.sigsift.offload.relay.Ports;
import io.sigsift.offload.relay.Side;
import io.sigsift.offload.relay.Spoken;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.Service;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The guard's work for one neighbour: its faces, the packets that wait for keys, and its part of
 * the memory. The loop owns it.
 */
final class Link {
  private static final int MAX_FACES = 64;

  /** However a program on this machine connects, it is the same receiver. */
  private static final InetSocketAddress THIS_MACHINE =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

  final Guard guard;
  final LinkPlan plan;
  final GuardRules rules;
  final LinkMetrics metrics;
  final Budget.Share memory;
  final CertificateFetcher fetcher;
  final HeldPackets held;
  final Spoken spoken;
  final Resends resends = new Resends();

  /** By the forwarder's address or connection; the one that has been silent longest comes first. */
  private final Map<Object, Face> faces = new LinkedHashMap<>(16, 0.75f, true);

  private final Ports.Door forForwarders = this::localEndFor;
  private final Ports.Door forNeighbour = this::remoteEndFor;

  /** For a link with {@linkplain LinkPlan#hasOneFace one face}. */
  private @Nullable Face only;

  private @Nullable SocketAddress forwarder;

  Link(Guard guard, LinkPlan plan) {
    this.guard = guard;
    this.plan = plan;
    this.rules = plan.rules();
    this.spoken = new Spoken(rules.protocol());
    this.metrics = guard.linkMetrics.of(plan.name());
    this.memory = guard.budget.newShare();
    this.fetcher = new CertificateFetcher(this);
    this.held = new HeldPackets(this);
  }

  /** Returns its plan with the real ports. */
  LinkPlan open() throws IOException {
    Side local = listen(plan.local(), forForwarders);
    Side remote = listen(plan.remote(), forNeighbour);
    if (plan.hasOneFace()) {
      // A packet may come before any forwarder, and must have its receiver all the same.
      Address known = requireNonNull(local.there() != null ? local.there() : local.here());
      only = new Face(this, local, remote, receiverAt(known.socket()));
      faces.put(this, only);
      only.dial();
    }
    return new LinkPlan(plan.name(), local, remote, rules);
  }

  void close() {
    guard.ports.remove(forForwarders);
    guard.ports.remove(forNeighbour);
    List.copyOf(faces.values()).forEach(Face::close);
    held.expire();
  }

  void expire() {
    List.copyOf(faces.values()).forEach(Face::expire);
    metrics.memory(memory.bytes());
  }

  boolean isFlushed() {
    return faces.values().stream().allMatch(face -> face.local.isFlushed());
  }

  /** Gives a packet its last verdict. Replay state moves only here, so in each key's order. */
  void settle(Arrival arrival) {
    Face face = arrival.face;
    WholePacket packet = arrival.packet;
    if (face.isClosed()) {
      // A reload may have taken its rules away.
      face.drop(packet.messages(), Drop.DOWN);
      return;
    }
    boolean couldPass = arrival.result().passes() || arrival.result().replayScope().isPresent();
    Result judged =
        couldPass && face.couldMix(packet)
            ? guard.session.verify(
                Packet.of(packet.wrapped()).from(plan.name()).damaged(Reason.CONFLICTING_OVERLAP))
            : arrival.result();
    // A forwarder takes a link on loopback for a local program, which may manage it.
    boolean local = packet.isForLocalPrograms(judged);
    boolean barred = local || (judged.hasUnsignedTrailer() && !rules.allowTrailer());
    // A signed Interest does not pass yet, and a resend of it would be a replay.
    if (barred || !judged.passes()) {
      face.answerFor(packet);
      if (face.isResend(packet)) {
        return;
      }
    }
    Result result = guard.session.applyReplayRules(judged);
    metrics.decided(result.verdict(), arrival.arrivedNanos);
    if (!barred && result.passes()) {
      face.pass(packet);
      return;
    }
    guard.log.refused(result, Instant.ofEpochMilli(arrival.arrivedMillis), arrival.size);
    if (!rules.monitor()) {
      face.drop(packet.messages(), local ? Drop.LOCALHOST : Drop.VERDICT);
    }
  }

  void forwarderLeft(Face face) {
    if (only == null) {
      face.close();
    }
  }

  void closed(Face face) {
    if (faces.values().remove(face) && only == null) {
      guard.faces--;
    }
  }

  /** A message for an operator, who has to know which link it concerns. */
  String about(String message) {
    return plan.name().equals(Service.LIVE) ? message : "link " + plan.name() + ": " + message;
  }

  private Side listen(Side side, Ports.Door door) throws IOException {
    return side.here() == null
        ? side
        : new Side(guard.ports.open(side, rules.access(), door), side.there());
  }

  private End remoteEndFor(SocketAddress neighbour) {
    return requireNonNull(only, neighbour::toString).remote;
  }

  /** A newcomer never displaces a forwarder that uses the link. */
  private @Nullable End localEndFor(SocketAddress caller) {
    Face face = only != null ? (isFreeFor(only, caller) ? only : null) : faceOf(caller);
    if (face == null) {
      metrics.dropped(Drop.OVERLOAD);
      return null;
    }
    forwarder = caller;
    return face.local;
  }

  private boolean isFreeFor(Face face, SocketAddress caller) {
    if (plan.local().there() != null || !face.local.isConnected()) {
      return true;
    }
    if (!takesDatagrams() || forwarder == null) {
      return false;
    }
    // One that restarts may have a new port, and cannot close its old one.
    return caller.equals(forwarder)
        || (receiverAt(caller).equals(receiverAt(forwarder))
            ? !face.hasSpokenLately()
            : !face.isInUse());
  }

  private @Nullable Face faceOf(SocketAddress caller) {
    Object key = takesDatagrams() ? caller : new Object();
    Face face = faces.get(key);
    if (face != null) {
      return face;
    }
    if (isFull()) {
      faces.values().stream().filter(other -> !other.isInUse()).findFirst().ifPresent(Face::close);
    }
    if (isFull()) {
      return null;
    }
    face = new Face(this, plan.local(), plan.remote(), receiverAt(caller));
    faces.put(key, face);
    guard.faces++;
    face.dial();
    return face;
  }

  /** Whatever other links have taken, each has room for one forwarder. */
  private boolean isFull() {
    return faces.size() >= MAX_FACES
        || (!faces.isEmpty() && guard.faces >= guard.budget.mostFaces());
  }

  private boolean takesDatagrams() {
    return requireNonNull(plan.local().here()).isDatagram();
  }

  /** The port is left out, since a forwarder that connects anew is still the same. */
  private static InetSocketAddress receiverAt(SocketAddress forwarder) {
    if (!(forwarder instanceof InetSocketAddress inet)) {
      return THIS_MACHINE;
    }
    InetAddress host = inet.getAddress();
    return host.isAnyLocalAddress() || (host instanceof Inet6Address && host.isLoopbackAddress())
        ? THIS_MACHINE
        : new InetSocketAddress(host, 0);
  }
}
