package io.sigsift.cli;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.packet.Carrier;
import io.sigsift.packet.Packet;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The records that deserve a look, grouped by verdict, reason and signer, in bounded memory. */
final class Problems {
  private static final int MAX_GROUPS = 1000;
  private static final int EXAMPLES = 3;
  private static final int LONGEST_NAME = 160;
  private static final List<Verdict> WORST_FIRST =
      List.of(
          Verdict.INVALID,
          Verdict.REPLAYED,
          Verdict.UNTRUSTED,
          Verdict.NO_KEY,
          Verdict.MALFORMED,
          Verdict.UNSUPPORTED,
          Verdict.INCOMPLETE,
          Verdict.UNSIGNED,
          Verdict.DIGEST,
          Verdict.VALID);

  /** What the records of a group share; without a key it may also stand for all further signers. */
  record Cause(Verdict verdict, @Nullable Reason reason, @Nullable String key) {}

  /** One of a group's first records. */
  record Example(String input, long frame, Kind kind, String name, String carried) {}

  /** The records with one cause. */
  static final class Group {
    final Cause cause;
    final List<Example> examples = new ArrayList<>();
    long count;

    Group(Cause cause) {
      this.cause = cause;
    }
  }

  private final Map<Cause, Group> groups = new LinkedHashMap<>();

  private @Nullable Group last;

  static int severity(Verdict verdict) {
    return WORST_FIRST.indexOf(verdict);
  }

  static String shorten(@Nullable String name) {
    return name == null
        ? ""
        : name.length() <= LONGEST_NAME ? name : name.substring(0, LONGEST_NAME - 1) + "…";
  }

  /** Such as {@code carried in the content of /a}; empty if the packet is not. */
  static String carried(Packet packet) {
    Carrier carrier = packet.carrier;
    return carrier == null ? "" : "carried " + shorten(carrier.toString());
  }

  void add(Packet packet) {
    String key = packet.reason == Reason.ANONYMISED ? null : packet.key();
    Group group = last;
    if (group == null
        || group.cause.verdict() != packet.verdict
        || group.cause.reason() != packet.reason
        || !Objects.equals(group.cause.key(), key)) {
      Cause cause = new Cause(packet.verdict, packet.reason, key == null ? null : shorten(key));
      group =
          groups.computeIfAbsent(
              groups.size() < MAX_GROUPS || groups.containsKey(cause)
                  ? cause
                  : new Cause(packet.verdict, packet.reason, null),
              Group::new);
      last = group;
    }
    if (group.count++ < EXAMPLES) {
      group.examples.add(
          new Example(
              packet.input, packet.frame, packet.kind, shorten(packet.name()), carried(packet)));
    }
  }

  /** The worst verdict first, and within it the largest group. */
  List<Group> groups() {
    return groups.values().stream()
        .sorted(
            Comparator.<Group>comparingInt(group -> severity(group.cause.verdict()))
                .thenComparingLong(group -> -group.count))
        .toList();
  }
}
