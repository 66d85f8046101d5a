package io.sigsift.transport;

import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.OtherTraffic;
import io.sigsift.message.Origin;
import io.sigsift.message.Protocol;
import io.sigsift.wire.Damage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Whose traffic a stream is; the two directions of a TCP connection share one. It is ours on our
 * own ports, unless it is TLS, and elsewhere once it has shown a packet. What goes wrong in it
 * before that is kept, and reported if it turns out to be ours.
 */
final class Connection {
  private static final int MAX_DOUBTS = 8;

  /** As much as a forwarder's packet. */
  private static final int KEPT_BYTES = 9000;

  private static final int DOUBT_BYTES = 200;

  private final Framing framing;
  private final boolean ownPort;
  private boolean shown;
  private boolean tls;
  private List<Runnable> doubts = List.of();
  private boolean tooManyDoubts;
  private int weight;

  Connection(Framing framing, boolean ownPort) {
    this.framing = framing;
    this.ownPort = ownPort;
  }

  boolean isOurs() {
    return shown || (ownPort && !tls);
  }

  boolean isOnOwnPort() {
    return ownPort;
  }

  /** Whether it may yet be found to be TLS. */
  boolean isUnknown() {
    return !shown && !tls;
  }

  int weight() {
    return weight;
  }

  void showsTls() {
    tls = true;
    if (ownPort) {
      // Should a packet follow in the clear, the frames count as used, and this must still be said.
      unchecked(Encryption.onOwnPort("TLS"));
    }
  }

  void showsPacket() {
    if (!shown) {
      shown = true;
      doubts.forEach(Runnable::run);
      doubts = List.of();
      weight = 0;
      if (tooManyDoubts) {
        unchecked("a TCP connection on another port was damaged before it showed its first packet");
      }
    }
  }

  /** Reports a packet of which nothing can be told. */
  void report(Origin origin, Damage damage) {
    if (isOurs()) {
      framing.sink().damaged(origin, damage);
    } else if (hasRoom()) {
      Origin kept = origin.copy();
      keep(() -> framing.sink().damaged(kept, damage), 0);
    }
  }

  /** Reports a message that is damaged, or without {@code damage} hands on a whole one. */
  void report(
      Origin origin, Protocol protocol, @Nullable Damage damage, byte[] bytes, int from, int to) {
    if (isOurs()) {
      origin.owned = true;
      if (damage == null) {
        protocol.deliver(origin, bytes, from, to);
      } else {
        protocol.deliverDamaged(origin, damage, bytes, from, to);
      }
    } else if (hasRoom()) {
      Origin kept = origin.copy();
      byte[] start = Arrays.copyOfRange(bytes, from, Math.min(to, from + KEPT_BYTES));
      Damage cause = damage == null && start.length < to - from ? Damage.BAD_ENCODING : damage;
      keep(() -> report(kept, protocol, cause, start, 0, start.length), start.length);
    }
  }

  void unchecked(String cause) {
    if (isOurs()) {
      framing.coverage().uncheckedBecause(cause);
    } else if (hasRoom()) {
      keep(() -> unchecked(cause), 0);
    }
  }

  /** Accounts for frames of this connection, once they are known for what they are. */
  void count(long frames, Origin origin) {
    Coverage coverage = framing.coverage();
    if (isOurs()) {
      coverage.framesUsed(frames);
    } else if (ownPort) {
      coverage.framesUnreadable(frames, Encryption.onOwnPort("TLS"));
    } else {
      OtherTraffic.Kind kind =
          OtherTraffic.Kind.ofPorts(
              tls ? "TLS on TCP port" : "TCP port",
              origin.source.port(),
              origin.destination.port());
      coverage.otherTraffic().add(tls ? kind.behind(OtherTraffic.Veil.ENCRYPTED) : kind, frames);
    }
  }

  private boolean hasRoom() {
    tooManyDoubts |= doubts.size() == MAX_DOUBTS;
    return !tooManyDoubts;
  }

  private void keep(Runnable doubt, int bytes) {
    doubts = doubts.isEmpty() ? new ArrayList<>(1) : doubts;
    doubts.add(doubt);
    weight += DOUBT_BYTES + bytes;
  }
}
