package io.sigsift.trust;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Verdict;
import io.sigsift.packet.Packet;
import io.sigsift.trust.Model.Signed;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The key ring against {@link Model}, on random graphs; {@code -Dsigsift.graphs} runs more. */
class ModelTest {
  private static final int GRAPHS = Integer.getInteger("sigsift.graphs", 60);

  @ParameterizedTest
  @EnumSource
  void givesTheModelsVerdictAtEveryTimeAndMoment(Model.Rules rules) {
    Set<Verdict> seen = EnumSet.noneOf(Verdict.class);
    for (int seed = 0; seed < GRAPHS; seed++) {
      Random random = new Random(seed * 0x9e3779b97f4a7c15L + rules.name().hashCode());
      RandomGraph graph = new RandomGraph(random, true);
      Ring ring = new Ring(rules);
      List<Long> moments = new ArrayList<>();
      for (Signed certificate : graph.certificates) {
        moments.add(ring.learn(certificate.bytes()).learnt.get());
        // Answers that are kept from here must not outlive what comes later.
        ring.judge(
            graph.packets.get(random.nextInt(graph.packets.size())).bytes(),
            random.nextInt(RandomGraph.LAST_TIME),
            Long.MAX_VALUE);
      }
      for (Signed packet : graph.packets) {
        for (int i = 0; i < 4; i++) {
          int time = random.nextInt(RandomGraph.LAST_TIME + 3) - 1;
          int known = random.nextBoolean() ? moments.size() : 1 + random.nextInt(moments.size());
          Verdict expected =
              new Model(rules, graph.certificates.subList(0, known), false).verdict(packet, time);
          Packet judged = ring.judge(packet.bytes(), time, moments.get(known - 1));

          assertThat(judged.verdict)
              .as("seed %d, %d known, at %d: %s", seed, known, time, packet)
              .isEqualTo(expected);
          assertThat(judged.limit).isNull();
          seen.add(expected);
        }
      }
    }
    assertThat(seen).hasSize(4);
  }

  @ParameterizedTest
  @EnumSource
  void junkInAFileCostsNoPacketItsChain(Model.Rules rules) {
    int repeated = 0;
    for (int seed = 0; seed < GRAPHS / 2; seed++) {
      Random random = new Random(seed * 0x9e3779b97f4a7c15L - rules.name().hashCode());
      RandomGraph graph = new RandomGraph(random, false);
      List<Signed> all = new ArrayList<>(graph.certificates);
      IntStream.range(0, 25).forEach(i -> all.add(graph.junk()));
      Collections.shuffle(all, random);
      Ring ring = new Ring(rules, Ring.AMPLE, 12_000, Model.ANCHOR);
      repeated += ring.learnUntilSettled(all.stream().map(Signed::bytes).toList()) - 1;
      for (Signed packet : graph.packets) {
        int time = random.nextInt(RandomGraph.LAST_TIME + 1);
        Packet judged = ring.judge(packet.bytes(), time, Long.MAX_VALUE);
        Verdict expected = new Model(rules, all, false).verdict(packet, time);

        if (judged.verdict == Verdict.VALID) {
          assertThat(new Model(rules, all, true).verdict(packet, time))
              .as("seed %d: %s", seed, packet)
              .isEqualTo(Verdict.VALID);
        } else if (judged.verdict != expected) {
          assertThat(expected)
              .as("seed %d at %d: %s", seed, time, packet)
              .isNotEqualTo(Verdict.VALID);
          assertThat(judged.limit).as("seed %d says what it forgot", seed).isNotNull();
        }
      }
    }
    assertThat(repeated).as("passes beyond the first").isPositive();
  }
}
