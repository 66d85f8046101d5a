package io.sigsift.offload.guard;

import io.sigsift.offload.relay.Budget;
import io.sigsift.wire.Assembly;
import io.sigsift.wire.Damage;
import io.sigsift.wire.Fragment;
import io.sigsift.wire.LinkPacket;
import io.sigsift.wire.Reassembler;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the packets in one face's link messages, and keeps the messages, so that exactly the
 * verified bytes can be sent on. The loop owns it.
 */
final class LinkMessages implements Reassembler.Receiver<LinkMessages.Key, LinkMessages.Piece> {
  private static final int FRAGMENT_BYTES = 4 << 20;

  /** What is remembered of one finished packet. */
  private static final int FINISHED_BYTES = 160;

  private static final int FINISHED_BYTES_IN_ALL = 16 << 20;

  /** Longer than any forwarder waits for a fragment. */
  private static final long PATIENCE_NANOS = 2_000_000_000L;

  /** Fragments are joined as the forwarder will join them, whatever pause lies between them. */
  private static final Reassembler.Bounds BOUNDS =
      new Reassembler.Bounds(PATIENCE_NANOS, Long.MAX_VALUE, FRAGMENT_BYTES, 0, 0);

  /** Takes what is found. */
  interface Findings {
    /** Whether to go on with an LpPacket that has a fragment. */
    boolean wants(byte[] message, LinkPacket headers);

    void found(WholePacket packet);

    /** A whole packet that there was no room to remember, and that so must not pass. */
    void overflowed(List<byte[]> messages);

    /** A message with only link-layer headers. */
    void idle(byte[] message);
  }

  /** A packet's first sequence number, and how many pieces it has. */
  record Key(long sequence, long count) implements Comparable<Key> {
    @Override
    public int compareTo(Key other) {
      return sequence != other.sequence
          ? Long.compare(sequence, other.sequence)
          : Long.compare(count, other.count);
    }
  }

  /** The message that a fragment came in, and what its headers say. */
  record Piece(byte[] message, byte @Nullable [] announcement, boolean nack)
      implements Fragment.Source {
    @Override
    public int heldBytes() {
      return message.length;
    }
  }

  private record Finished(byte[] digest, long nanos) {}

  private final LinkPacket link = new LinkPacket();
  private final Tlv outer = new Tlv();
  private final Reassembler<Key, Piece> reassembler = new Reassembler<>(BOUNDS, this);
  private final Map<Long, Finished> finished = new LinkedHashMap<>();
  private final Tlv run = new Tlv();
  private final MessageDigest digest = newSha256();
  private final Budget.Account unfinished;
  private final Budget.Account remembered;
  private final Findings findings;

  LinkMessages(Budget.Share memory, Findings findings) {
    this.unfinished = memory.open(FRAGMENT_BYTES);
    this.remembered = memory.open(FINISHED_BYTES_IN_ALL);
    this.findings = findings;
  }

  /** A datagram should hold one message; if it has more, each is judged and sent on alone. */
  void take(byte[] bytes) {
    for (run.over(bytes, 0, bytes.length); run.hasNext(); ) {
      boolean whole = run.next();
      int end = whole ? run.end : bytes.length;
      takeMessage(
          end - run.start == bytes.length ? bytes : Arrays.copyOfRange(bytes, run.start, end));
      if (!whole) {
        return;
      }
    }
  }

  void expire() {
    expire(System.nanoTime());
  }

  /** Gives up all that is unfinished. */
  void close() {
    expire(Long.MAX_VALUE);
  }

  private void expire(long nowNanos) {
    reassembler.expire(nowNanos);
    unfinished.give(unfinished.bytes() - reassembler.pendingBytes());
    for (Iterator<Finished> oldestFirst = finished.values().iterator();
        oldestFirst.hasNext() && isOver(oldestFirst.next(), nowNanos); ) {
      oldestFirst.remove();
      remembered.give(FINISHED_BYTES);
    }
  }

  private static boolean isOver(Finished packet, long nowNanos) {
    return nowNanos == Long.MAX_VALUE || nowNanos - packet.nanos() >= PATIENCE_NANOS;
  }

  private void takeMessage(byte[] message) {
    boolean framed = outer.over(message, 0, message.length).header();
    if (framed
        && outer.length == message.length - outer.value
        && (message[0] == Types.DATA || message[0] == Types.INTEREST)) {
      findings.found(new WholePacket(List.of(message), message, message.length, null));
    } else if (!framed || outer.type != Types.LP_PACKET) {
      findings.found(WholePacket.of(List.of(message), ByteBuffer.wrap(message), null, false, null));
    } else if (outer.length != message.length - outer.value
        || !link.decode(message, 0, message.length)) {
      findings.found(
          WholePacket.of(
              List.of(message), ByteBuffer.allocate(0), null, false, Damage.BAD_LINK_HEADER));
    } else if (!link.fragment.isPresent()) {
      findings.idle(message);
    } else if (findings.wants(message, link)) {
      takeFragment(message);
    }
  }

  private void takeFragment(byte[] message) {
    if (link.fragCount == 1) {
      findings.found(
          WholePacket.of(
              List.of(message),
              ByteBuffer.wrap(message, link.fragment.value, link.fragment.length()),
              link.announcement(message),
              link.nack,
              null));
      return;
    }
    long now = System.nanoTime();
    expire(now);
    reassembler.add(
        new Key(link.sequence - link.fragIndex, link.fragCount),
        link.toFragment(message, null, new Piece(message, link.announcement(message), link.nack)),
        now);
    long growth = reassembler.pendingBytes() - unfinished.bytes();
    if (growth > 0 && !unfinished.admits(growth)) {
      reassembler.shrinkTo(unfinished.bytes());
    }
    unfinished.give(unfinished.bytes() - reassembler.pendingBytes());
  }

  @Override
  public void assembled(Key key, Assembly<Piece> packet) {
    List<Fragment<Piece>> fragments = packet.fragments();
    ByteArrayOutputStream announced = new ByteArrayOutputStream(0);
    for (Fragment<Piece> fragment : fragments) {
      digest.update(TlvWriter.element(Types.LP_FRAGMENT, fragment.bytes()));
      byte[] announcement = fragment.source().announcement();
      announced.writeBytes(announcement == null ? new byte[0] : announcement);
    }
    Finished now = new Finished(digest.digest(), System.nanoTime());
    List<byte[]> messages =
        fragments.stream().map(fragment -> fragment.source().message()).toList();
    Damage damage =
        packet.damage() == null && isReused(key.sequence(), now)
            ? Damage.CONFLICTING_OVERLAP
            : packet.damage();
    if (damage == null && !remember(key.sequence(), now)) {
      findings.overflowed(messages);
      return;
    }
    findings.found(
        WholePacket.of(
            messages,
            ByteBuffer.wrap(packet.bytes()),
            announced.size() == 0 ? null : announced.toByteArray(),
            fragments.get(0).source().nack(),
            damage));
  }

  /**
   * If a fragment got lost behind the guard, the forwarder could join pieces of two packets with
   * one number.
   */
  private boolean isReused(long first, Finished packet) {
    Finished before = finished.get(first);
    return before != null && !Arrays.equals(before.digest(), packet.digest());
  }

  private boolean remember(long first, Finished packet) {
    boolean room = finished.remove(first) != null || remembered.take(FINISHED_BYTES);
    if (room) {
      finished.put(first, packet);
    }
    return room;
  }

  private static MessageDigest newSha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime has SHA-256", e);
    }
  }
}
