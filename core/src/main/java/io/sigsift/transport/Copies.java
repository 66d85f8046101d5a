package io.sigsift.transport;

import io.sigsift.bytes.BigEndian;
import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Endpoint;
import io.sigsift.message.Origin;
import io.sigsift.message.Protocol;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.zip.CRC32C;

/**
 * Knows a message that another interface has just shown, and gives it the {@link
 * Origin#transmission} of the first. A checksum stands in for the bytes: a copy is still verified
 * by itself, and only the outcome of the replay rules is shared, between equal replay fields.
 */
final class Copies {
  private static final int MAX_INTERFACES = 1024;

  /** The first showing of a message, and the interfaces that have shown it since. */
  private static final class First {
    final long transmission;
    final long timeNanos;
    final long elapsedNanos;
    final Endpoint destination;
    int[] interfaces;

    First(long transmission, Origin origin) {
      this.transmission = transmission;
      this.timeNanos = origin.timeNanos;
      this.elapsedNanos = origin.elapsedNanos;
      this.destination = origin.destination;
      this.interfaces = new int[] {origin.captureInterface};
    }

    /** Notes an interface, and says whether it is a new one. */
    boolean isShownOn(int captureInterface) {
      for (int known : interfaces) {
        if (known == captureInterface) {
          return false;
        }
      }
      if (interfaces.length == MAX_INTERFACES) {
        return false;
      }
      interfaces = Arrays.copyOf(interfaces, interfaces.length + 1);
      interfaces[interfaces.length - 1] = captureInterface;
      return true;
    }
  }

  private final Map<Long, First> recent = new LinkedHashMap<>();
  private final CRC32C checksum = new CRC32C();
  private final Coverage coverage;

  /** Replay state may outlive a reader, and must not take the next one's messages for copies. */
  private long transmissions = ThreadLocalRandom.current().nextLong(Long.MAX_VALUE / 2);

  Copies(Coverage coverage) {
    this.coverage = coverage;
  }

  /** Completes the origin of a whole message, which lies this far into its datagram. */
  void identify(Origin origin, Protocol protocol, byte[] bytes, int from, int to, int offset) {
    origin.transmission = 0;
    origin.clockNanos = origin.timeNanos;
    // While a file tells of one interface another may still follow, but Data is not worth the cost.
    if (origin.timeNanos == Origin.NO_TIME
        || !origin.source.hasAddress()
        || (origin.interfaces == 1 && !protocol.mayBeReplayed(bytes, from, to))) {
      return;
    }
    Long key = keyOf(origin, bytes, from, to, offset);
    First first = recent.get(key);
    if (first == null
        || origin.timeNanos > first.timeNanos + Limits.COPY_WINDOW_NANOS
        || origin.timeNanos < first.timeNanos - Limits.COPY_WINDOW_NANOS) {
      origin.transmission = ++transmissions;
      recent.remove(key);
      recent.put(key, new First(origin.transmission, origin));
      forgetOld(origin);
    } else if (first.isShownOn(origin.captureInterface)) {
      origin.transmission = first.transmission;
      origin.clockNanos = first.timeNanos;
      origin.destination = origin.destination.hasAddress() ? origin.destination : first.destination;
    }
  }

  private long keyOf(Origin origin, byte[] bytes, int from, int to, int offset) {
    checksum.reset();
    checksum.update(bytes, from, to - from);
    long destination = origin.destination.hasAddress() ? origin.destination.hashCode() : 0;
    long parties = BigEndian.mix((long) origin.source.hashCode() << 32 ^ destination);
    long place = BigEndian.mix(parties ^ ((long) origin.identification << 32 | offset));
    return BigEndian.mix(place ^ (checksum.getValue() << 32 | (to - from)));
  }

  private void forgetOld(Origin now) {
    for (Iterator<First> oldestFirst = recent.values().iterator(); ; oldestFirst.remove()) {
      long age = now.elapsedNanos - oldestFirst.next().elapsedNanos;
      if (age <= Limits.COPY_MEMORY_NANOS && recent.size() <= Limits.COPIES) {
        return;
      }
      if (age <= Limits.COPY_WINDOW_NANOS && now.interfaces > 1) {
        coverage.uncheckedBecause(
            "packets came too fast to tell all copies from other interfaces, so some may be called"
                + " replayed wrongly");
      }
    }
  }
}
