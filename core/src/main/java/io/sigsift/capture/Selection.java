package io.sigsift.capture;

import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Tag;
import io.sigsift.wire.Damage;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Hands on the packets that one share of a {@link Division} judges, or all if there is none. */
final class Selection implements PacketSink {
  private final PacketSink sink;
  private final Set<String> judgedElsewhere = new HashSet<>();
  private @Nullable Place first;
  private boolean takesAll;

  /** The number that this reader gave the first transmission; 0 until there is one. */
  private long ownFirstTransmission;

  Selection(PacketSink sink) {
    this.sink = sink;
  }

  /** A file of a share follows. Returns whether it is the first. */
  boolean enter(Place place) {
    if (!place.judged() && !takesAll) {
      judgedElsewhere.add(place.label());
    }
    boolean isFirst = first == null;
    first = isFirst ? place : first;
    return isFirst;
  }

  void takeAll() {
    takesAll = true;
  }

  boolean takes(String label) {
    return !judgedElsewhere.contains(label);
  }

  @Override
  public void accept(
      Origin origin, Tag tag, @Nullable Damage damage, byte[] bytes, int from, int to) {
    if (first == null) {
      sink.accept(origin, tag, damage, bytes, from, to);
      return;
    }
    // A copy may be judged in another share than its original, and must bear the same number.
    long own = origin.transmission;
    ownFirstTransmission = ownFirstTransmission == 0 ? own : ownFirstTransmission;
    if (takes(origin.input)) {
      origin.transmission = own == 0 ? 0 : own - ownFirstTransmission + first.firstTransmission();
      sink.accept(origin, tag, damage, bytes, from, to);
      origin.transmission = own;
    }
  }
}
