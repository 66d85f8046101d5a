package io.sigsift.cli.profile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sigsift.Counters;
import io.sigsift.Input;
import io.sigsift.Summary;
import io.sigsift.Survey;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.Workbench;
import io.sigsift.cli.summary.SummaryText;
import io.sigsift.cli.terminal.Screen;
import io.sigsift.cli.terminal.Terminal;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * All that is measured of some inputs. Counts are of the whole input; times may be of its start.
 */
public final class Profile {
  private static final String OF_STAND_INS = "Of stand-ins for the anonymised packets.";

  /** A longer pass has spent most of its time in a warm JVM. */
  private static final Duration WARM_PASS = Duration.ofSeconds(10);

  private final Verifier verifier;
  private final Effort effort;
  private final Consumer<String> progress;
  private final Workbench bench;
  private final Mix mix = new Mix();
  private final Survey survey;
  private final List<Table> conditions;
  private final List<Table> tables = new ArrayList<>();
  private @Nullable Latency latency;

  /** Makes the first pass, after which the {@link #summary} says whether the rest is worth it. */
  public Profile(
      Verifier verifier,
      List<Input> inputs,
      List<String> arguments,
      Effort effort,
      Consumer<String> progress)
      throws IOException {
    this.verifier = verifier;
    this.effort = effort;
    this.progress = progress;
    this.conditions = Conditions.of(verifier, arguments, effort);
    this.bench = Workbench.of(verifier, inputs);
    progress.accept("verifying on one thread");
    this.survey = bench.survey(mix);
  }

  public Summary summary() {
    return survey.summary();
  }

  public void measure() throws IOException {
    progress.accept("trying cache sizes");
    SortedMap<Long, Long> misses = survey.missesByCacheSize();
    tables.addAll(conditions);
    tables.add(input());
    tables.addAll(mix.tables());
    tables.add(operations(misses));
    tables.add(cache(misses));

    // Zeroed signatures cost nothing, so their own times would mislead.
    Workbench standIns = survey.standIns().orElse(null);
    Counters done = survey.counters();
    boolean mostlyZeroed =
        standIns != null && survey.anonymised() > done.verifications() + done.cacheHits();
    Workbench timed = mostlyZeroed ? requireNonNull(standIns) : bench;
    String ofWhat = mostlyZeroed ? OF_STAND_INS : "";
    Contest contest = new Contest(timed, effort, progress);
    progress.accept("timing single packets");
    latency = new Latency(timed, effort);
    progress.accept("timing the stages");
    tables.add(stages());
    tables.add(latency.facts(ofWhat));
    tables.add(latency.spectrum());
    tables.add(contest.table(ofWhat));
    if (standIns != null) {
      tables.add(
          estimate(mostlyZeroed ? contest : new Contest(standIns, effort, progress), misses));
    }
  }

  public String text(Screen screen) {
    return ProfileText.of(tables, screen);
  }

  public String json() {
    return ProfileData.json(summary().records(), tables);
  }

  public String csv() {
    return ProfileData.csv(tables);
  }

  public byte[] page() throws IOException {
    return ProfilePage.of(summary().records(), tables, conditions).getBytes(UTF_8);
  }

  public byte[] histogramLog() {
    List<String> comments = new ArrayList<>();
    Conditions.flatten(conditions)
        .forEach((name, value) -> comments.add(Terminal.printable(" " + name + ": " + value)));
    return requireNonNull(latency).log(comments);
  }

  private Table input() {
    Summary run = summary();
    Table table =
        new Table("input", "Input", Table.Shape.FACTS)
            .fact("records", "records", Unit.COUNT, run.records())
            .fact("bytes", "bytes in packets", Unit.COUNT, mix.bytes())
            .fact("mean_bytes", "mean size", Unit.COUNT, Table.ratio(mix.bytes(), run.records()));
    for (Verdict verdict : Verdict.values()) {
      if (run.count(verdict) > 0) {
        table.fact(verdict.code(), verdict.code(), Unit.COUNT, run.count(verdict));
      }
    }
    long keyless = run.count(Verdict.NO_KEY);
    return table
        .fact("unchecked", "unchecked", Unit.TEXT, run.unchecked())
        .fact("errors", "not read", Unit.TEXT, run.errors())
        .note(
            keyless == 0
                ? ""
                : "A record without a key costs no verification, so these figures are too low for a"
                    + " network that has the keys; --trust, --certs and --hmac give them.");
  }

  private Table operations(SortedMap<Long, Long> misses) {
    Counters done = survey.counters();
    long records = summary().records();
    long operations = done.verifications() + anonymisedOperations(misses);
    return new Table("operations", "Public-key operations", Table.Shape.FACTS)
        .fact("signed_records", "records that rest on a public key", Unit.COUNT, mix.signed)
        .fact("operations", "operations", Unit.COUNT, operations)
        .fact("per_record", "for each record", Unit.DECIMAL, Table.ratio(operations, records))
        .fact(
            "per_signed_record",
            "for each that rests on a key",
            Unit.DECIMAL,
            Table.ratio(operations, mix.signed))
        .fact(
            "saved_by_cache",
            "saved by the result cache",
            Unit.COUNT,
            survey.lookups() - operations)
        .fact("saved_by_merkle_trees", "saved by Merkle trees", Unit.COUNT, done.merkleHits())
        .fact("saved_by_manifests", "saved by manifests", Unit.COUNT, mix.underManifests)
        .fact(
            "hit_rate",
            "the cache's hit rate",
            Unit.SHARE,
            Table.ratio(survey.lookups() - operations, survey.lookups()))
        .note(
            survey.anonymised() == 0
                ? ""
                : "These include what "
                    + SummaryText.plural(survey.anonymised(), "anonymised packet")
                    + " would have cost, if those with equal bytes had equal signatures.");
  }

  private long anonymisedOperations(SortedMap<Long, Long> misses) {
    if (verifier.cacheSize() == 0 || survey.anonymised() == 0) {
      return survey.anonymised();
    }
    long all = misses.tailMap((long) verifier.cacheSize()).values().iterator().next();
    return Math.min(survey.anonymised(), Math.max(0, all - survey.counters().verifications()));
  }

  private Table cache(SortedMap<Long, Long> misses) {
    Table table =
        new Table("cache", "Result cache by size", Table.Shape.CURVE)
            .column("entries", "entries", Unit.COUNT)
            .drawnColumn("hit_rate", "hit rate", Unit.SHARE)
            .column("operations", "operations", Unit.COUNT)
            .note(
                "Predicted from "
                    + SummaryText.plural(survey.lookups(), "lookup")
                    + (survey.areMissesEstimated() ? ", beyond the default size from a sample" : "")
                    + "; --cache-size tries one.");
    misses.forEach(
        (entries, missed) ->
            table.add(entries, Table.ratio(survey.lookups() - missed, survey.lookups()), missed));
    long least = requireNonNull(misses.get(misses.lastKey()));
    table.shown = 1 + (int) misses.values().stream().takeWhile(missed -> missed > least).count();
    return table;
  }

  private Table stages() throws IOException {
    Map<String, Duration> stages =
        total(survey.stages()).compareTo(WARM_PASS) < 0 ? warmStages() : survey.stages();
    long all = total(stages).toNanos();
    long records = summary().records();
    Table table =
        new Table("stages", "Time by stage", Table.Shape.BARS)
            .column("stage", "stage", Unit.TEXT)
            .column("seconds", "seconds", Unit.DECIMAL)
            .column("us_per_record", "µs a record", Unit.DECIMAL)
            .drawnColumn("share", "share", Unit.SHARE)
            .note(
                "All records, in batches on one thread."
                    + (survey.anonymised() > 0
                        ? " Anonymised packets are only read and decoded."
                        : ""));
    stages.forEach(
        (stage, time) ->
            table.add(
                stage,
                (double) time.toNanos() / 1e9,
                Table.ratio(time.toNanos(), records) / 1e3,
                Table.ratio(time.toNanos(), all)));
    return table;
  }

  /** Those of the median pass, since one pause would distort a short one. */
  private Map<String, Duration> warmStages() throws IOException {
    effort.warmUp(() -> bench.survey(result -> {}));
    List<Map<String, Duration>> passes = new ArrayList<>();
    for (Duration left = effort.allRounds();
        passes.size() < effort.rounds() && !left.isNegative(); ) {
      System.gc();
      passes.add(bench.survey(result -> {}).stages());
      left = left.minus(total(passes.get(passes.size() - 1)));
    }
    passes.sort(Comparator.comparing(Profile::total));
    return passes.get((passes.size() - 1) / 2);
  }

  private static Duration total(Map<String, Duration> stages) {
    return stages.values().stream().reduce(Duration.ZERO, Duration::plus);
  }

  private Table estimate(Contest ofStandIns, SortedMap<Long, Long> misses) {
    long operations = anonymisedOperations(misses);
    Table table =
        new Table("estimate", "What verifying the anonymised packets would take", Table.Shape.BARS)
            .column("engine", "engine", Unit.TEXT)
            .column("operations", "operations", Unit.COUNT)
            .drawnColumn("seconds", "seconds", Unit.DECIMAL)
            .note(
                "On "
                    + SummaryText.plural(verifier.threads(), "thread")
                    + ", at the rate of stand-ins with the same algorithms, sizes and share of"
                    + " keys.");
    ofStandIns
        .rates()
        .forEach((engine, rate) -> table.add(engine, operations, (double) operations / rate));
    return table;
  }
}
