package io.sigsift.knowledge;

import static java.util.Objects.requireNonNull;

import io.sigsift.bytes.Bytes;
import io.sigsift.cache.CacheCounts;
import io.sigsift.cache.Checker;
import io.sigsift.cache.Probe;
import io.sigsift.cache.ResultCache;
import io.sigsift.cache.Stopwatch;
import io.sigsift.capture.InputSource;
import io.sigsift.format.Format;
import io.sigsift.format.Judge;
import io.sigsift.format.Keys;
import io.sigsift.format.Workshop;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Message;
import io.sigsift.message.Sighting;
import io.sigsift.message.Tag;
import io.sigsift.site.SiteState;
import io.sigsift.trust.Anchor;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.ChainRules;
import io.sigsift.trust.Discovery;
import io.sigsift.trust.KeyCollector;
import io.sigsift.trust.KeyRing;
import io.sigsift.trust.KeyWarnings;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keys and caches of a session under one configuration. Threads share it, and each takes its
 * own {@link Judges} and {@link Learner} from it.
 *
 * <p>Packets with certain labels may have options of their own. Each such set of options has a
 * knowledge of its own, and together they are a family: all learn every certificate, and they share
 * the result cache and the memory for keys.
 *
 * <p>A reload makes a {@link #successor}, which learns the same certificates and builds every chain
 * anew. Learners may be at work meanwhile, so there are three steps: copy, which is slow; announce
 * the successor, after which a learner tells both; copy what came during the first step.
 */
public final class Knowledge {
  private final Configuration configuration;
  private final Family family;
  private final AtomicLong learnt;
  private final SiteState site;
  private final List<Keys> keys;
  private final List<String> idleAtFirst;
  private final Map<Format, KeyRing> rings = new LinkedHashMap<>();

  /**
   * The certificates that only the options gave, which a successor has only if its own options do.
   */
  private final Set<Bytes> given = new HashSet<>();

  private final List<KeyScan> scans = new CopyOnWriteArrayList<>();
  private volatile @Nullable Knowledge successor;

  /** What the members of a family have in common. */
  private record Family(
      List<Knowledge> members,
      Map<String, Knowledge> byLabel,
      int size,
      Lasting lasting,
      @Nullable ResultCache cache) {}

  /** What outlasts reloads. */
  private record Lasting(
      CacheCounts counts, AtomicLong learnt, Map<Class<?>, Object> facts, Probe probe) {
    Lasting(Probe probe) {
      this(new CacheCounts(), new AtomicLong(), new ConcurrentHashMap<>(), probe);
    }
  }

  public Knowledge(Configuration configuration) {
    this(configuration, Map.of());
  }

  /** The first of a family. Labels that have the very same configuration share a member. */
  public Knowledge(Configuration configuration, Map<String, Configuration> byLabel) {
    this(configuration, byLabel, new Lasting(Probe.NONE));
  }

  /** One that is measured. */
  public Knowledge(Configuration configuration, Probe probe) {
    this(configuration, Map.of(), new Lasting(probe));
  }

  private Knowledge(
      Configuration configuration, Map<String, Configuration> byLabel, Lasting lasting) {
    this(configuration, newFamily(configuration, byLabel.values(), lasting));
    IdentityHashMap<Configuration, Knowledge> made = new IdentityHashMap<>();
    made.put(configuration, this);
    byLabel.forEach(
        (label, own) ->
            family.byLabel.put(
                label,
                made.computeIfAbsent(
                    own,
                    first ->
                        new Knowledge(own.with(configuration.engine(), own.given()), family))));
  }

  private Knowledge(Configuration configuration, Family family) {
    this.configuration = configuration;
    this.family = family;
    this.learnt = family.lasting.learnt;
    this.site = configuration.newSiteState();
    Workshop workshop = new Tools();
    this.keys = configuration.formatRules().stream().map(rules -> rules.open(workshop)).toList();
    for (int i = 0; i < keys.size(); i++) {
      KeyRing ring = keys.get(i).ring();
      if (ring != null) {
        rings.put(configuration.formats().all().get(i), ring);
      }
    }
    Learner learner = new Learner(true);
    for (GivenCertificate certificate : configuration.given().certificates()) {
      Sighting seen = certificate.seen();
      learner.collect(
          seen.input(),
          seen.frame(),
          certificate.tag(),
          certificate.bytes(),
          0,
          certificate.bytes().length);
    }
    for (KeyRing ring : rings.values()) {
      certificatesIn(ring).forEach(certificate -> given.add(certificate.identity()));
      ring.startCharging();
    }
    idleAtFirst = family.size == 1 ? List.of() : idleOptions();
    family.members.add(this);
  }

  private static Family newFamily(
      Configuration first, Collection<Configuration> others, Lasting lasting) {
    Set<Configuration> distinct = Collections.newSetFromMap(new IdentityHashMap<>());
    distinct.add(first);
    distinct.addAll(others);
    int entries = first.run().cacheEntries();
    return new Family(
        new ArrayList<>(),
        new HashMap<>(),
        distinct.size(),
        lasting,
        entries > 0 ? new ResultCache(entries) : null);
  }

  /** The member of the family that judges the packets with this label. */
  public Knowledge forLabel(String label) {
    return family.size == 1 ? this : family.byLabel.getOrDefault(label, family.members.get(0));
  }

  /** The labels that were given options. */
  public Set<String> labels() {
    return Collections.unmodifiableSet(family.byLabel.keySet());
  }

  public List<Knowledge> family() {
    return Collections.unmodifiableList(family.members);
  }

  public boolean isKinOf(Knowledge other) {
    return family.members.get(0).equals(other.family.members.get(0));
  }

  public Configuration configuration() {
    return configuration;
  }

  /** They go on across reloads. */
  public CacheCounts counts() {
    return family.lasting.counts;
  }

  public Stopwatch stopwatch() {
    return family.lasting.probe.stopwatch();
  }

  /** The number of certificates learnt so far, which never falls, even across reloads. */
  public long learnt() {
    return learnt.get();
  }

  /** The rings of the formats that have one. */
  public Map<Format, KeyRing> rings() {
    return Collections.unmodifiableMap(rings);
  }

  public @Nullable Keys keysOf(Tag tag) {
    int index = configuration.formats().indexOf(tag);
    return index < 0 ? null : keys.get(index);
  }

  public Judges newJudges() {
    Checker checker = newChecker();
    return new Judges(
        configuration.formats(),
        checker,
        keys.stream().map(own -> own.newJudge(checker)).toArray(Judge[]::new));
  }

  public Learner newLearner() {
    return new Learner(false);
  }

  /** For a pass of {@link #learnUntilSettled}, by whose end its certificates count. */
  Learner newPatientLearner() {
    return new Learner(true);
  }

  public SiteState site() {
    return site;
  }

  /** A warning for each rule that has met no packet. */
  public List<String> idleOptions() {
    List<String> warnings = new ArrayList<>();
    keys.forEach(own -> warnings.addAll(own.idleOptions()));
    warnings.addAll(site.unmet());
    return warnings;
  }

  /** The same for rules that have met no packet in any member of the family that has them. */
  public List<String> idleOptionsOfFamily() {
    Set<String> met = new HashSet<>();
    Set<String> idle = new LinkedHashSet<>();
    for (Knowledge member : family.members) {
      Set<String> own = new LinkedHashSet<>(member.idleOptions());
      member.idleAtFirst.stream().filter(line -> !own.contains(line)).forEach(met::add);
      idle.addAll(own);
    }
    idle.removeAll(met);
    return List.copyOf(idle);
  }

  /** Those about keys. Anchors are looked at from the clock, or from this time if it is later. */
  public List<String> keyWarnings(long latestMillis) {
    long now = configuration.run().clockMillis();
    long horizon = Math.max(now, latestMillis) + configuration.run().noticeMillis();
    Set<String> warnings = new LinkedHashSet<>();
    for (Anchor anchor : configuration.anchors()) {
      Instant end = anchor.notAfter();
      // One that has ended got its warning when it was read.
      if (end != null
          && end.toEpochMilli() >= now
          && end.toEpochMilli() < horizon
          && !anchor.isOnlyKnown()) {
        warnings.add(anchor.source() + ": its certificate expires on " + KeyWarnings.dateOf(end));
      }
    }
    for (KeyRing ring : rings.values()) {
      if (ring.warnings().seesExpiries()) {
        discover(true);
      }
      warnings.addAll(ring.warnings().lines(ring));
    }
    return List.copyOf(warnings);
  }

  /** Lets the keys of these inputs count. They are read only as far as someone needs. */
  public KeyScan lookAhead(List<InputSource> inputs) {
    KeyScan scan = new KeyScan(this, inputs);
    scans.add(scan);
    rings.values().forEach(KeyRing::expectInput);
    return scan;
  }

  /** See {@link Discovery#advance}. */
  public boolean discover(boolean toTheEnd) {
    for (KeyScan scan : List.copyOf(scans)) {
      if (scan.advance(toTheEnd)) {
        scans.remove(scan);
      }
    }
    return scans.isEmpty();
  }

  /** Whether no input is left to search for keys. */
  public boolean hasSearchedAll() {
    return scans.isEmpty();
  }

  /** What is known under other options. No trust comes along. */
  public Knowledge successor(Configuration next, Map<String, Configuration> byLabel) {
    discover(true);
    Knowledge after = new Knowledge(next, byLabel, family.lasting);
    handOnTo(after);
    synchronized (learnt) {
      family.members.forEach(member -> member.successor = after);
    }
    handOnTo(after);
    return after;
  }

  /** A certificate that one member has let go may have a chain in another, so each has its heir. */
  private void handOnTo(Knowledge after) {
    Map<Knowledge, Set<Knowledge>> ancestors = new LinkedHashMap<>();
    ancestors.put(after, new LinkedHashSet<>(Set.of(this)));
    for (String label : after.labels()) {
      ancestors
          .computeIfAbsent(after.forLabel(label), first -> new LinkedHashSet<>())
          .add(forLabel(label));
    }
    ancestors.forEach(
        (heir, before) -> heir.learnUntilSettled(() -> before.forEach(one -> one.copyTo(heir))));
  }

  /**
   * Repeats a pass over the same certificates for as long as one may have been pushed out before
   * its issuer came. Each further pass follows a new level of some chain, so there are few.
   */
  synchronized void learnUntilSettled(Runnable pass) {
    Stopwatch.Stage left = stopwatch().enter(Stopwatch.Stage.KEYS);
    boolean again = true;
    for (int passes = 0; again && passes <= Limits.CHAIN_LENGTH; passes++) {
      boolean first = passes == 0;
      rings.values().forEach(KeyRing::beginPass);
      keys.forEach(Keys::beginPass);
      try {
        pass.run();
      } finally {
        rings.values().forEach(KeyRing::settle);
      }
      again =
          rings.values().stream().anyMatch(ring -> ring.needsAnotherPass(first))
              || keys.stream().anyMatch(Keys::needsAnotherPass);
    }
    stopwatch().enter(left);
  }

  private void copyTo(Knowledge after) {
    rings.forEach(
        (format, ring) ->
            certificatesIn(ring)
                .filter(certificate -> !given.contains(certificate.identity()))
                .forEach(
                    certificate -> {
                      after.given.remove(certificate.identity());
                      requireNonNull(after.rings.get(format)).enqueue(certificate);
                    }));
  }

  private static Stream<Certificate> certificatesIn(KeyRing ring) {
    return ring.keys().stream().flatMap(key -> ring.certificatesOf(key).stream());
  }

  private Checker newChecker() {
    return new Checker(configuration.engine(), family.cache, counts(), family.lasting.probe);
  }

  /** One thread's collector for each format. */
  public final class Learner {
    private final @Nullable KeyCollector[] collectors = new KeyCollector[keys.size()];

    private Learner(boolean patient) {
      for (int i = 0; i < collectors.length; i++) {
        collectors[i] = keys.get(i).newCollector(patient);
      }
    }

    /** Learns the keys in a whole packet, and says whether it held any. */
    public boolean learn(String input, long frame, Tag tag, byte[] bytes, int from, int to) {
      if (!collect(input, frame, tag, bytes, from, to)) {
        return false;
      }
      for (Knowledge member : family.members) {
        if (!member.equals(Knowledge.this)) {
          member.newLearner().collect(input, frame, tag, bytes, from, to);
        }
      }
      if (successor != null) {
        // All generations share this lock, so further reloads cannot keep the learner chasing them.
        synchronized (learnt) {
          for (Knowledge after = successor; after != null; after = after.successor) {
            for (Knowledge member : after.family.members) {
              member.newLearner().collect(input, frame, tag, bytes, from, to);
            }
          }
        }
      }
      return true;
    }

    /** See {@link KeyCollector#collectInPassing}. */
    public void learnInPassing(Message whole) {
      KeyCollector collector = collectors[configuration.formats().indexOf(whole.tag())];
      if (collector != null) {
        collector.collectInPassing(
            whole.input(), whole.frame(), whole.bytes(), whole.from(), whole.to());
      }
    }

    private boolean collect(String input, long frame, Tag tag, byte[] bytes, int from, int to) {
      KeyCollector collector = collectors[configuration.formats().indexOf(tag)];
      return collector != null && collector.collect(input, frame, tag, bytes, from, to);
    }
  }

  private final class Tools implements Workshop {
    @Override
    public List<Anchor> anchors() {
      return configuration.anchors();
    }

    @Override
    public SiteState site() {
      return site;
    }

    @Override
    public Discovery discovery() {
      return Knowledge.this::discover;
    }

    @Override
    public <T> T facts(Class<T> type, Function<AtomicLong, T> maker) {
      return type.cast(family.lasting.facts.computeIfAbsent(type, first -> maker.apply(learnt)));
    }

    @Override
    public Checker newChecker() {
      return Knowledge.this.newChecker();
    }

    @Override
    public KeyRing newRing(ChainRules rules, KeyRing.Budget budget) {
      return new KeyRing(
          new KeyRing.Terms(anchors(), site, configuration.run().noticeMillis()),
          rules,
          discovery(),
          learnt,
          budget.sharedAmong(family.size));
    }
  }
}
