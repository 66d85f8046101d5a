package io.sigsift.offload;

import static java.util.Objects.requireNonNull;

import io.sigsift.crypto.Hash;
import io.sigsift.ndn.LinkPacket;
import io.sigsift.ndn.Tlv;
import io.sigsift.ndn.TlvWriter;
import io.sigsift.ndn.Types;
import io.sigsift.packet.Damage;
import java.io.ByteArrayOutputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds the packets in one face's link messages, and keeps the messages, so that exactly the
 * verified bytes can be sent on. The loop owns it.
 */
final class LinkMessages {
  private static final int MAX_PENDING_BYTES = 4 << 20;
  private static final int MAX_REMEMBERED = 16_384;

  /** Longer than any forwarder waits for a fragment. */
  private static final long PATIENCE_NANOS = 2_000_000_000L;

  /** Takes what is found. */
  interface Findings {
    void packet(List<byte[]> messages, byte[] packet, boolean nack, @Nullable Damage damage);

    /** A message with only link-layer headers. */
    void idle(byte[] message);
  }

  private record Fragment(byte[] message, byte[] payload, boolean nack) {}

  private record Group(long count, long startNanos, TreeMap<Long, Fragment> fragments) {}

  private record Finished(byte[] digest, long nanos) {}

  private final LinkPacket link = new LinkPacket();
  private final Tlv outer = new Tlv();
  private final Map<Long, Group> pending = new LinkedHashMap<>();
  private final Map<Long, Finished> finished = new LinkedHashMap<>();
  private final Findings findings;
  private long pendingBytes;

  LinkMessages(Findings findings) {
    this.findings = findings;
  }

  void take(byte[] message) {
    if (!outer.over(message, 0, message.length).header() || outer.type != Types.LP_PACKET) {
      findings.packet(List.of(message), message, false, null);
    } else if (outer.length != message.length - outer.value
        || !link.decode(message, 0, message.length)) {
      findings.packet(List.of(message), new byte[0], false, Damage.BAD_LINK_HEADER);
    } else if (!link.fragment.isPresent()) {
      findings.idle(message);
    } else if (link.fragCount == 1) {
      findings.packet(
          List.of(message),
          Arrays.copyOfRange(message, link.fragment.value, message.length),
          link.nack,
          null);
    } else {
      add(
          link.sequence - link.fragIndex,
          new Fragment(
              message,
              Arrays.copyOfRange(message, link.fragment.value, message.length),
              link.nack));
    }
    while (!pending.isEmpty()) {
      Map.Entry<Long, Group> oldest = pending.entrySet().iterator().next();
      if (pendingBytes <= MAX_PENDING_BYTES
          && System.nanoTime() - oldest.getValue().startNanos() < PATIENCE_NANOS) {
        break;
      }
      close(oldest.getKey(), Damage.LOST_FRAGMENT);
    }
  }

  private void add(long first, Fragment fragment) {
    Group group =
        pending.computeIfAbsent(
            first, sequence -> new Group(link.fragCount, System.nanoTime(), new TreeMap<>()));
    Fragment known = group.fragments().put(link.fragIndex, fragment);
    pendingBytes += weightOf(fragment) - weightOf(known);
    if (group.count() != link.fragCount
        || (known != null && !Arrays.equals(known.payload(), fragment.payload()))) {
      close(first, Damage.CONFLICTING_OVERLAP);
    } else if (group.fragments().size() == group.count()) {
      close(first, null);
    }
  }

  private void close(long first, @Nullable Damage damage) {
    Collection<Fragment> fragments = requireNonNull(pending.remove(first)).fragments().values();
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    MessageDigest digest = Hash.SHA256.newDigest();
    for (Fragment fragment : fragments) {
      pendingBytes -= weightOf(fragment);
      joined.writeBytes(fragment.payload());
      digest.update(TlvWriter.element(Types.LP_FRAGMENT, fragment.payload()));
    }
    boolean reused = damage == null && isReused(first, digest.digest());
    findings.packet(
        fragments.stream().map(Fragment::message).toList(),
        joined.toByteArray(),
        fragments.iterator().next().nack(),
        reused ? Damage.CONFLICTING_OVERLAP : damage);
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

  private static long weightOf(@Nullable Fragment fragment) {
    return fragment == null ? 0 : 300 + 2L * fragment.message().length;
  }
}
