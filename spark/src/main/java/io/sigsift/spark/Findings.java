package io.sigsift.spark;

import io.sigsift.Session;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What some tasks have to tell besides their records. */
final class Findings implements Serializable {
  /**
   * One line of what {@code sigsift verify} reports as unchecked, and the file that it is about.
   */
  record Unchecked(String input, String cause) implements Serializable {
    /** A cause that names none of the files which were read together is put down to the first. */
    static Unchecked among(List<String> files, String cause) {
      return new Unchecked(
          files.stream()
              .filter(file -> cause.startsWith(file + ": "))
              .findFirst()
              .orElse(files.get(0)),
          cause);
    }

    String line() {
      return "unchecked: " + (cause.startsWith(input + ": ") ? cause : input + ": " + cause);
    }
  }

  private final Set<Unchecked> unchecked;
  private final Set<String> warnings;
  private final Set<String> unmatchedRules;
  private long records;

  /** Those of a task that has used this session. */
  Findings(Session session, long records, Collection<Unchecked> unchecked, List<String> notes) {
    this.records = records;
    this.unchecked = new LinkedHashSet<>(unchecked);
    this.warnings = new LinkedHashSet<>(notes);
    this.warnings.addAll(session.keyWarnings());
    this.unmatchedRules = new LinkedHashSet<>(session.unmatchedRules());
  }

  /** Takes in another task's. A rule has matched nothing only if no task has seen it match. */
  void add(Findings other) {
    records += other.records;
    unchecked.addAll(other.unchecked);
    warnings.addAll(other.warnings);
    unmatchedRules.retainAll(other.unmatchedRules);
  }

  Set<Unchecked> unchecked() {
    return unchecked;
  }

  /** The lines for which the command would fail, whatever the verdicts. */
  List<String> faults() {
    return unchecked.isEmpty() && records == 0
        ? List.of("no packet was found in any input, or none between since and until")
        : unchecked.stream().map(Unchecked::line).toList();
  }

  /** The lines for the log. */
  List<String> lines() {
    List<String> lines = new ArrayList<>(faults());
    Stream.concat(warnings.stream(), records == 0 ? Stream.empty() : unmatchedRules.stream())
        .forEach(lines::add);
    return lines;
  }
}
