package io.sigsift.trust;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Verdict;
import io.sigsift.cache.ResultCache;
import io.sigsift.message.Judgement;
import io.sigsift.trust.Model.Signed;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The key ring against {@link Model}, on random graphs; {@code -Dsigsift.graphs} runs more. */
@Tag("slow")
class ModelTest {
  private static final int GRAPHS = Integer.getInteger("sigsift.graphs", 60);

  /** A packet at a time, with this many certificates known, and the verdicts that it may get. */
  private record Question(
      Signed packet, int time, int known, Verdict verdict, Verdict ifAnchorHasEveryName) {}

  private record Case(int seed, List<byte[]> certificates, List<Question> questions) {}

  /** Mutation testing runs these tests hundreds of times in one process. */
  private static final Map<Object, List<Case>> CASES = new HashMap<>();

  private static final ResultCache SIGNATURES = new ResultCache(1 << 16);

  private static List<Case> cases(Model.Rules rules, boolean junk) {
    return CASES.computeIfAbsent(
        List.of(rules, junk),
        first ->
            IntStream.range(0, junk ? GRAPHS / 2 : GRAPHS)
                .mapToObj(seed -> invent(rules, junk, seed))
                .toList());
  }

  private static Case invent(Model.Rules rules, boolean junk, int seed) {
    Random random = new Random(seed * 0x9e3779b97f4a7c15L + (rules.name() + junk).hashCode());
    RandomGraph graph = new RandomGraph(random, !junk);
    List<Signed> all = new ArrayList<>(graph.certificates);
    IntStream.range(0, junk ? 25 : 0).forEach(i -> all.add(graph.junk()));
    Collections.shuffle(all, random);
    List<Question> questions = new ArrayList<>();
    for (Signed packet : graph.packets) {
      for (int i = 0; i < (junk ? 1 : 3); i++) {
        int time = random.nextInt(RandomGraph.LAST_TIME + 3) - 1;
        int known = junk || random.nextBoolean() ? all.size() : 1 + random.nextInt(all.size());
        questions.add(
            new Question(
                packet,
                time,
                known,
                new Model(rules, all.subList(0, known), false).verdict(packet, time),
                junk ? new Model(rules, all, true).verdict(packet, time) : null));
      }
    }
    return new Case(seed, all.stream().map(Signed::bytes).toList(), questions);
  }

  @ParameterizedTest
  @EnumSource
  void givesTheModelsVerdictAtEveryTimeAndMoment(Model.Rules rules) {
    Set<Verdict> seen = EnumSet.noneOf(Verdict.class);
    for (Case next : cases(rules, false)) {
      Ring ring =
          new Ring(rules, SIGNATURES, new KeyRing.Budget(Ring.AMPLE, Ring.AMPLE), Model.ANCHOR);
      List<Long> moments = new ArrayList<>();
      for (byte[] certificate : next.certificates()) {
        // An answer that is kept from here must not outlive what comes later.
        Question early = next.questions().get(moments.size());
        ring.judge(early.packet().bytes(), early.time(), Long.MAX_VALUE);
        moments.add(ring.learn(certificate).learnt.get());
      }
      for (Question asked : next.questions()) {
        Judgement judged =
            ring.judge(asked.packet().bytes(), asked.time(), moments.get(asked.known() - 1));

        assertThat(judged.verdict())
            .as(() -> "seed " + next.seed() + ": " + asked)
            .isEqualTo(asked.verdict());
        assertThat(judged.limit()).isNull();
        seen.add(asked.verdict());
      }
    }
    assertThat(seen).hasSize(4);
  }

  @ParameterizedTest
  @EnumSource
  void junkInAFileCostsNoPacketItsChain(Model.Rules rules) {
    int repeated = 0;
    for (Case next : cases(rules, true)) {
      Ring ring = new Ring(rules, SIGNATURES, new KeyRing.Budget(Ring.AMPLE, 12_000), Model.ANCHOR);
      repeated += ring.learnUntilSettled(next.certificates()) - 1;
      for (Question asked : next.questions()) {
        Judgement judged = ring.judge(asked.packet().bytes(), asked.time(), Long.MAX_VALUE);
        Supplier<String> which = () -> "seed " + next.seed() + ": " + asked;

        if (judged.verdict() == Verdict.VALID) {
          assertThat(asked.ifAnchorHasEveryName()).as(which).isEqualTo(Verdict.VALID);
        } else if (judged.verdict() != asked.verdict()) {
          assertThat(asked.verdict()).as(which).isNotEqualTo(Verdict.VALID);
          assertThat(judged.limit()).as(which).isNotNull();
        }
      }
    }
    assertThat(repeated).as("passes beyond the first").isPositive();
  }
}
