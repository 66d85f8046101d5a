package io.sigsift.offload.guard;

import io.sigsift.offload.relay.Budget;
import io.sigsift.wire.Assembly;
import io.sigsift.wire.Damage;
import io.sigsift.wire.FixedHeader;
import io.sigsift.wire.Fragment;
import io.sigsift.wire.LinkPacket;
import io.sigsift.wire.Name;
import io.sigsift.wire.Reassembler;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the packets in one face's link messages, and keeps the messages, so that exactly the
 * verified bytes can be sent on. The loop owns it.
 */
final class LinkMessages implements Reassembler.Receiver<LinkMessages.Key, LinkMessages.Piece> {
  private static final int FRAGMENT_BYTES = 4 << 20;

  /** A datagram should hold one. Each costs the loop's time, which all links share. */
  private static final int MESSAGES_PER_DATAGRAM = 8;

  private static final byte[] PLAIN_INTEREST =
      TlvWriter.element(
          Types.INTEREST, TlvWriter.element(Types.NAME, Name.parse("/idle").encoded()));

  /** Longer than any forwarder waits for a fragment. */
  static final long PATIENCE_NANOS = 2_000_000_000L;

  /** Fragments are joined as the forwarder will join them, whatever pause lies between them. */
  private static final Reassembler.Bounds BOUNDS =
      new Reassembler.Bounds(PATIENCE_NANOS, Long.MAX_VALUE, FRAGMENT_BYTES, 0, 0);

  /** Takes what is found. */
  interface Findings {
    /** Whether to go on with an LpPacket that has a fragment. */
    boolean wants(byte[] message, LinkPacket headers);

    void found(WholePacket packet);

    /** The rest of a datagram that holds too many messages. */
    void surplus();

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

  private final LinkPacket link = new LinkPacket();
  private final Tlv outer = new Tlv();
  private final Reassembler<Key, Piece> reassembler = new Reassembler<>(BOUNDS, this);

  private final Tlv run = new Tlv();
  private final MessageDigest digest = newSha256();
  private final Budget.Account unfinished;

  private final Findings findings;

  LinkMessages(Budget.Share memory, Findings findings) {
    this.unfinished = memory.open(FRAGMENT_BYTES);

    this.findings = findings;
  }

  /** If a datagram has several messages, each is judged and sent on alone. */
  void take(byte[] bytes) {
    for (int taken = 0, start = 0; start < bytes.length; taken++) {
      if (taken == MESSAGES_PER_DATAGRAM) {
        findings.surplus();
        return;
      }
      int end = endOfMessage(bytes, start);
      takeMessage(end - start == bytes.length ? bytes : Arrays.copyOfRange(bytes, start, end));
      start = end;
    }
  }

  /** One whose length cannot be right takes all the rest. */
  private int endOfMessage(byte[] bytes, int start) {
    if (!FixedHeader.begins(bytes, start, bytes.length)) {
      return run.over(bytes, start, bytes.length).next() ? run.end : bytes.length;
    }
    int length =
        bytes.length - start < FixedHeader.BYTES ? 0 : FixedHeader.packetLength(bytes, start);
    return length < FixedHeader.BYTES ? bytes.length : Math.min(bytes.length, start + length);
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
  }

  private void takeMessage(byte[] message) {
    boolean framed = outer.over(message, 0, message.length).header();
    if (FixedHeader.begins(message, 0, message.length)
        || (framed
            && outer.length == message.length - outer.value
            && (message[0] == Types.DATA || message[0] == Types.INTEREST))) {
      findings.found(new WholePacket(List.of(message), message, message.length, null, null));
    } else if (!framed || outer.type != Types.LP_PACKET) {
      findings.found(WholePacket.of(List.of(message), ByteBuffer.wrap(message), null, false, null));
    } else if (outer.length != message.length - outer.value
        || !link.decode(message, 0, message.length)) {
      findings.found(
          WholePacket.of(
              List.of(message), ByteBuffer.allocate(0), null, false, Damage.BAD_LINK_HEADER));
    } else if (!link.fragment.isPresent()) {
      takeIdle(message);
    } else if (findings.wants(message, link)) {
      takeFragment(message);
    }
  }

  /** Data in its headers is judged as if it came beside a packet that passes. */
  private void takeIdle(byte[] message) {
    byte[] announcement = link.announcement(message);
    if (announcement == null) {
      findings.idle(message);
    } else if (findings.wants(message, link)) {
      findings.found(
          WholePacket.of(
              List.of(message), ByteBuffer.wrap(PLAIN_INTEREST), announcement, false, null));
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
    findings.found(
        WholePacket.of(
                fragments.stream().map(fragment -> fragment.source().message()).toList(),
                ByteBuffer.wrap(packet.bytes()),
                announced.size() == 0 ? null : announced.toByteArray(),
                fragments.get(0).source().nack(),
                packet.damage())
            .cutInto(new WholePacket.Fragments(key.sequence(), digest.digest())));
  }

  private static MessageDigest newSha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime has SHA-256", e);
    }
  }
}
