package io.sigsift.replay;

import io.sigsift.Reason;
import io.sigsift.bytes.Bytes;
import io.sigsift.message.Freshness;
import io.sigsift.message.Sighting;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Replay rules for one key at one receiver. */
final class ReplayWindow {
  /** A rough count of the objects around a window, and around each nonce. */
  private static final int OVERHEAD_BYTES = 250;

  /** Who used a nonce, and whether nothing else would give away a replay of that Interest. */
  private record Use(Sighting seen, boolean onlyDefence) {}

  private final Map<Bytes, Use> nonces = new LinkedHashMap<>(2);
  private long nonceBytes;
  private long timeMillis;
  private @Nullable Sighting timeSetBy;
  private long sequenceNumber;
  private @Nullable Sighting sequenceNumberSetBy;

  /** Whether the timestamp is one that was admitted here, and not an inherited mark. */
  private boolean ownsTime;

  private boolean inherited;

  /** The rule that the Interest fails, if any. It changes nothing here. */
  @Nullable Replay test(Freshness fields, long nowMillis, ReplayRules rules) {

    if (fields.hasTime() && timeSetBy != null && fields.timeMillis() <= timeMillis) {
      return new Replay(Reason.STALE_TIMESTAMP, timeSetBy, null);
    }
    if (fields.hasTime() && !ownsTime && !isWithinGrace(fields, nowMillis, rules.graceMillis())) {
      return new Replay(Reason.OUTSIDE_GRACE_PERIOD, null, null);
    }
    Use use = fields.nonce() == null ? null : nonces.get(fields.nonce());
    if (use != null) {
      return new Replay(Reason.REPEATED_NONCE, use.seen(), null);
    }
    if (fields.hasSequenceNumber()) {
      boolean stale =
          sequenceNumberSetBy == null
              ? Long.compareUnsigned(fields.sequenceNumber(), rules.firstSequenceNumber()) < 0
              : Long.compareUnsigned(fields.sequenceNumber(), sequenceNumber) <= 0;
      if (stale) {
        return new Replay(Reason.STALE_SEQUENCE_NUMBER, sequenceNumberSetBy, null);
      }
    }
    return null;
  }

  /**
   * Records an Interest that has passed every check. Returns the nonce that this pushes out, if
   * nothing else would give away a replay of its Interest.
   */
  @Nullable Bytes admit(Freshness fields, Sighting seen, int nonceWindow) {
    if (fields.hasTime()) {
      timeMillis = fields.timeMillis();
      timeSetBy = seen;
      ownsTime = true;
    }
    if (fields.hasSequenceNumber()) {
      sequenceNumber = fields.sequenceNumber();
      sequenceNumberSetBy = seen;
    }
    if (fields.nonce() != null) {
      use(fields.nonce(), new Use(seen, reliesOnNonce(fields)));
    }
    return nonces.size() > nonceWindow ? forgetOldestNonce() : null;
  }

  /** Takes on another window's high-water marks, so that what that one refused is still refused. */
  void inherit(ReplayWindow other) {
    inherited = true;
    if (other.timeSetBy != null && (timeSetBy == null || other.timeMillis > timeMillis)) {
      timeMillis = other.timeMillis;
      timeSetBy = other.timeSetBy;
    }
    if (other.sequenceNumberSetBy != null
        && (sequenceNumberSetBy == null
            || Long.compareUnsigned(other.sequenceNumber, sequenceNumber) > 0)) {
      sequenceNumber = other.sequenceNumber;
      sequenceNumberSetBy = other.sequenceNumberSetBy;
    }
  }

  /** Whether it stands in for a window that was let go. */
  boolean isInherited() {
    return inherited;
  }

  Set<Bytes> nonces() {
    return nonces.keySet();
  }

  long weight() {
    return OVERHEAD_BYTES + nonceBytes;
  }

  static boolean reliesOnNonce(Freshness fields) {
    return fields.nonce() != null && !fields.hasTime() && !fields.hasSequenceNumber();
  }

  void writeTo(DataOutput out) throws IOException {
    out.writeBoolean(timeSetBy != null);
    out.writeLong(timeMillis);
    out.writeBoolean(sequenceNumberSetBy != null);
    out.writeLong(sequenceNumber);
    out.writeBoolean(ownsTime);
    out.writeBoolean(inherited);
    out.writeInt(nonces.size());
    for (Map.Entry<Bytes, Use> nonce : nonces.entrySet()) {
      Stored.write(out, nonce.getKey());
      out.writeBoolean(nonce.getValue().onlyDefence());
    }
  }

  /** All that it has admitted counts as seen in the source. */
  static ReplayWindow readFrom(DataInput in, Sighting source) throws IOException {
    ReplayWindow window = new ReplayWindow();
    window.timeSetBy = in.readBoolean() ? source : null;
    window.timeMillis = in.readLong();
    window.sequenceNumberSetBy = in.readBoolean() ? source : null;
    window.sequenceNumber = in.readLong();
    window.ownsTime = in.readBoolean();
    window.inherited = in.readBoolean();
    for (int left = in.readInt(); left > 0; left--) {
      window.use(Stored.read(in), new Use(source, in.readBoolean()));
    }
    return window;
  }

  private void use(Bytes nonce, Use use) {
    nonces.put(nonce, use);
    nonceBytes += OVERHEAD_BYTES + nonce.array().length;
  }

  private @Nullable Bytes forgetOldestNonce() {
    Iterator<Map.Entry<Bytes, Use>> oldestFirst = nonces.entrySet().iterator();
    Map.Entry<Bytes, Use> oldest = oldestFirst.next();
    Bytes needed = oldest.getValue().onlyDefence() ? oldest.getKey() : null;
    nonceBytes -= OVERHEAD_BYTES + oldest.getKey().array().length;
    oldestFirst.remove();
    return needed;
  }

  /** The current specification bounds only the past, and strictly; the older one both sides. */
  private static boolean isWithinGrace(Freshness fields, long nowMillis, long graceMillis) {
    return fields.command()
        ? fields.timeMillis() >= nowMillis - graceMillis
            && fields.timeMillis() <= nowMillis + graceMillis
        : fields.timeMillis() > nowMillis - graceMillis;
  }
}
