package io.sigsift.offload.guard;

import io.sigsift.wire.Assembly;
import io.sigsift.wire.Damage;
import io.sigsift.wire.Fragment;
import io.sigsift.wire.LinkPacket;
import io.sigsift.wire.Reassembler;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.io.ByteArrayOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the packets in one face's link messages, and keeps the messages, so that exactly the
 * verified bytes can be sent on. The loop owns it.
 */
final class LinkMessages implements Reassembler.Receiver<LinkMessages.Key, LinkMessages.Piece> {
  private static final int MAX_REMEMBERED = 16_384;

  /** Longer than any forwarder waits for a fragment. */
  private static final long PATIENCE_NANOS = 2_000_000_000L;

  /** Fragments are joined as the forwarder will join them, whatever pause lies between them. */
  private static final Reassembler.Bounds BOUNDS =
      new Reassembler.Bounds(PATIENCE_NANOS, Long.MAX_VALUE, 4 << 20, 0, 0);

  /** Takes what is found. */
  interface Findings {
    void packet(
        List<byte[]> messages,
        byte[] packet,
        byte @Nullable [] announcement,
        boolean nack,
        @Nullable Damage damage);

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
  private final Findings findings;

  LinkMessages(Findings findings) {
    this.findings = findings;
  }

  void take(byte[] message) {
    long now = System.nanoTime();
    reassembler.expire(now);
    if (!outer.over(message, 0, message.length).header() || outer.type != Types.LP_PACKET) {
      findings.packet(List.of(message), message, null, false, null);
    } else if (outer.length != message.length - outer.value
        || !link.decode(message, 0, message.length)) {
      findings.packet(List.of(message), new byte[0], null, false, Damage.BAD_LINK_HEADER);
    } else if (!link.fragment.isPresent()) {
      findings.idle(message);
    } else if (link.fragCount == 1) {
      findings.packet(
          List.of(message),
          Arrays.copyOfRange(message, link.fragment.value, message.length),
          link.announcement(message),
          link.nack,
          null);
    } else {
      reassembler.add(
          new Key(link.sequence - link.fragIndex, link.fragCount),
          link.toFragment(message, null, new Piece(message, link.announcement(message), link.nack)),
          now);
    }
  }

  @Override
  public void assembled(Key key, Assembly<Piece> packet) {
    List<Fragment<Piece>> fragments = packet.fragments();
    ByteArrayOutputStream announced = new ByteArrayOutputStream(0);
    MessageDigest digest = newSha256();
    for (Fragment<Piece> fragment : fragments) {
      digest.update(TlvWriter.element(Types.LP_FRAGMENT, fragment.bytes()));
      byte[] announcement = fragment.source().announcement();
      announced.writeBytes(announcement == null ? new byte[0] : announcement);
    }
    boolean reused = packet.damage() == null && isReused(key.sequence(), digest.digest());
    findings.packet(
        fragments.stream().map(fragment -> fragment.source().message()).toList(),
        packet.bytes(),
        announced.size() == 0 ? null : announced.toByteArray(),
        fragments.get(0).source().nack(),
        reused ? Damage.CONFLICTING_OVERLAP : packet.damage());
  }

  /**
   * If a fragment got lost behind the guard, the forwarder could join pieces of two packets with
   * one number.
   */
  private boolean isReused(long first, byte[] digest) {
    long now = System.nanoTime();
    Finished before = finished.get(first);
    if (before != null
        && now - before.nanos() < PATIENCE_NANOS
        && !Arrays.equals(before.digest(), digest)) {
      return true;
    }
    finished.remove(first);
    finished.put(first, new Finished(digest, now));
    if (finished.size() > MAX_REMEMBERED) {
      finished.remove(finished.keySet().iterator().next());
    }
    return false;
  }

  private static MessageDigest newSha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime has SHA-256", e);
    }
  }
}
