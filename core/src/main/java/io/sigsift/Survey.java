package io.sigsift;

import io.sigsift.cache.LookupLog;
import io.sigsift.cache.Stopwatch;
import io.sigsift.knowledge.Knowledge;
import io.sigsift.knowledge.RunRules;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;

/**
 * What one pass over some inputs found out about their cost; see {@link Workbench#survey}.
 * Immutable.
 */
public final class Survey {
  private final Summary summary;
  private final Counters counters;
  private final Map<String, Duration> stages = new LinkedHashMap<>();
  private final LookupLog lookups;
  private final StandIns standIns;
  private final RunRules rules;
  private final String engine;

  Survey(
      Summary summary, Knowledge knowledge, LookupLog lookups, StandIns standIns, long bytesRead) {
    this.summary = summary;
    this.counters =
        new Counters(
            bytesRead, knowledge.learnt(), knowledge.counts(), knowledge.configuration().engine());
    this.lookups = lookups;
    this.standIns = standIns;
    this.engine = knowledge.configuration().given().settings().get(RunRules.ENGINE);
    this.rules = knowledge.configuration().run();
    for (Stopwatch.Stage stage : EnumSet.complementOf(EnumSet.of(Stopwatch.Stage.ASIDE))) {
      stages.put(
          stage.name().toLowerCase(Locale.ROOT),
          Duration.ofNanos(knowledge.stopwatch().nanos(stage)));
    }
  }

  /** Returns the summary that verifying the inputs gives. */
  public Summary summary() {
    return summary;
  }

  /** Returns the work that the pass did. */
  public Counters counters() {
    return counters;
  }

  /** Returns the time in each stage, in the order of a packet's way. Stages may be added. */
  public Map<String, Duration> stages() {
    return Collections.unmodifiableMap(stages);
  }

  /**
   * Returns the checks that the result cache was asked about, or that anonymised packets would have
   * cost.
   */
  public long lookups() {
    return lookups.lookups();
  }

  /**
   * Works out how many of those miss in a cache of each size, from small to one that holds them
   * all, and to no less than the verifier's own. That takes some seconds for millions of lookups.
   */
  public SortedMap<Long, Long> missesByCacheSize() {
    return lookups.missesBySize(rules.cacheEntries());
  }

  /**
   * Returns whether there were so many lookups that the misses beyond the default size are
   * estimated from a sample.
   */
  public boolean areMissesEstimated() {
    return lookups.isSample();
  }

  /** Returns the number of NDN packets whose public-key signature was zeroed. */
  public long anonymised() {
    return standIns.packets();
  }

  /**
   * Signs up to 4,096 distinct packets with the algorithms, sizes and share of keys of the {@link
   * #anonymised} ones, and returns a workbench for them. It is empty if there are none.
   */
  public Optional<Workbench> standIns() throws IOException {
    if (anonymised() == 0) {
      return Optional.empty();
    }
    Verifier.Builder options =
        Verifier.builder()
            .engine(engine)
            .threads(rules.threads())
            .cache(rules.cacheEntries() > 0)
            .warnings(repeated -> {});
    Input packets = standIns.sign(options);
    return Optional.of(Workbench.of(options.build(), List.of(packets)));
  }
}
