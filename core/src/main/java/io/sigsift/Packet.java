package io.sigsift;

import static java.util.Objects.requireNonNull;

import io.sigsift.knowledge.Knowledge;
import io.sigsift.message.Endpoint;
import io.sigsift.message.Origin;
import io.sigsift.pipeline.Intake;
import io.sigsift.wire.Damage;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One packet to verify: an NDN packet (bare, or in an unfragmented LpPacket), a ccnb message, a
 * CCNx 1.0 packet or a DSSE envelope. Bytes that are none of these get the verdict malformed.
 *
 * <p>It only points at its bytes, which must stay as they are until the call that takes it has
 * returned. Otherwise it is immutable.
 */
public final class Packet {
  private final byte[] bytes;
  private final int from;
  private final int to;
  private final String input;
  private final long timeNanos;
  private final Endpoint receiver;
  private final @Nullable Damage damage;

  private Packet(
      byte[] bytes,
      int from,
      int to,
      String input,
      long timeNanos,
      Endpoint receiver,
      @Nullable Damage damage) {
    this.bytes = bytes;
    this.from = from;
    this.to = to;
    this.input = input;
    this.timeNanos = timeNanos;
    this.receiver = receiver;
    this.damage = damage;
  }

  /** Returns the packet that fills an array. */
  public static Packet of(byte[] bytes) {
    return of(ByteBuffer.wrap(bytes));
  }

  /**
   * Returns the packet between a buffer's position and limit, which do not move. Nothing is copied
   * if the buffer {@linkplain ByteBuffer#hasArray has an array}. A direct or read-only one is
   * copied once, here.
   */
  public static Packet of(ByteBuffer buffer) {
    if (!buffer.hasArray()) {
      byte[] copy = new byte[buffer.remaining()];
      buffer.get(buffer.position(), copy);
      return of(copy);
    }
    int start = buffer.arrayOffset() + buffer.position();
    return new Packet(
        buffer.array(), start, start + buffer.remaining(), "", Origin.NO_TIME, Endpoint.NONE, null);
  }

  /**
   * Returns it with the time of its arrival, at which certificates and freshness are judged.
   * Without one, the verifier's clock counts.
   *
   * @throws IllegalArgumentException unless it lies in the years 1678 to 2261
   */
  public Packet at(Instant time) {
    if (Math.abs(time.getEpochSecond()) >= Long.MAX_VALUE / 1_000_000_000L) {
      throw new IllegalArgumentException("the time " + time + " is out of range");
    }
    return new Packet(
        bytes,
        from,
        to,
        input,
        time.getEpochSecond() * 1_000_000_000L + time.getNano(),
        receiver,
        damage);
  }

  /**
   * Returns it with the socket that it was sent to. Each receiver has replay state of its own, and
   * packets without one share theirs.
   *
   * @throws IllegalArgumentException if the address is not resolved
   */
  public Packet to(InetSocketAddress socket) {
    if (socket.isUnresolved()) {
      throw new IllegalArgumentException("the address " + socket + " is not resolved");
    }
    return new Packet(bytes, from, to, input, timeNanos, Endpoint.of(socket), damage);
  }

  /**
   * The same for a receiver that you know by a number, such as one of several applications. Never
   * use anything that a sender can choose, such as the face that a packet came in on.
   */
  public Packet to(long receiverNumber) {
    return new Packet(
        bytes,
        from,
        to,
        input,
        timeNanos,
        new Endpoint(Endpoint.Family.UNNAMED, -1, receiverNumber, 0),
        damage);
  }

  /** Returns it with the label that {@link Result#input} gives; without one, that is empty. */
  public Packet from(String label) {
    return new Packet(bytes, from, to, requireNonNull(label), timeNanos, receiver, damage);
  }

  /**
   * Returns it as a packet that your own reassembly could not finish. It is then only read for its
   * name, and its result has this reason.
   *
   * @throws IllegalArgumentException unless the reason is one that reading gives, such as {@link
   *     Reason#LOST_FRAGMENT}
   */
  public Packet damaged(Reason reason) {
    Damage known =
        Stream.of(Damage.values())
            .filter(sort -> sort.reason() == reason)
            .findFirst()
            .orElseThrow(
                () -> new IllegalArgumentException(reason.code() + " is no sort of damage"));
    return new Packet(bytes, from, to, input, timeNanos, receiver, known);
  }

  /** Returns its length in bytes. */
  public int length() {
    return to - from;
  }

  void feed(Intake intake, Knowledge knowledge, Origin origin, long number) {
    intake.use(knowledge.forLabel(input));
    origin.input = input;
    origin.frame = number;
    origin.timeNanos = timeNanos;
    origin.clockNanos = timeNanos;
    origin.destination = receiver;
    intake.acceptOne(origin, damage, bytes, from, to);
  }
}
