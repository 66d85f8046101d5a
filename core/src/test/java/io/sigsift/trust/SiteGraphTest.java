package io.sigsift.trust;

import static io.sigsift.Fixtures.NOW;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Packet;
import io.sigsift.RawData;
import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.Session;
import io.sigsift.SiteRules;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.trust.Model.Signed;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** On random graphs, a site rule does what other options would do for the names that it covers. */
@Tag("slow")
class SiteGraphTest {
  private static final int GRAPHS = Integer.getInteger("sigsift.graphs", 40);
  private static final int TIME = 4;

  private static List<Result> judge(
      Model.Rules rules, Verifier.Builder options, List<Signed> certificates, List<Signed> packets)
      throws IOException {
    Ring.under(
        rules, options.trust(Model.ANCHOR).at(NOW.plusSeconds(TIME)).warnings(warning -> {}));
    try (Session session = options.build().open()) {
      session.verifyAll(certificates.stream().map(each -> Packet.of(each.bytes())).toList());
      return session.verifyAll(packets.stream().map(each -> Packet.of(each.bytes())).toList());
    }
  }

  private static boolean isValid(Result result) {
    return result.verdict() == Verdict.VALID;
  }

  @ParameterizedTest
  @EnumSource
  void aDistrustedKeyIsWorthAsLittleAsOneThatNobodyCertified(Model.Rules rules) throws IOException {
    int lost = 0;
    for (int seed = 0; seed < GRAPHS; seed++) {
      RandomGraph graph = new RandomGraph(new Random(seed * 0x9e3779b97f4a7c15L), true);
      int stolen = 1 + seed % 5;
      SiteRules site =
          new SiteRules()
              .distrust(RawData.publicKey(stolen))
              .accept("/", Verdict.UNTRUSTED, Verdict.NO_KEY);
      List<Result> before = judge(rules, Verifier.builder(), graph.certificates, graph.packets);
      List<Result> after =
          judge(rules, Verifier.builder().site(site), graph.certificates, graph.packets);
      Model without =
          new Model(
              rules,
              graph.certificates.stream().filter(each -> each.key() != stolen).toList(),
              false);
      for (int i = 0; i < after.size(); i++) {
        Signed packet = graph.packets.get(i);
        assertThat(isValid(after.get(i)))
            .as("seed %d: %s", seed, packet)
            .isEqualTo(without.verdict(packet, TIME) == Verdict.VALID);
        if (isValid(before.get(i))
            && !isValid(after.get(i))
            && rules != Model.Rules.NDND
            && rules != Model.Rules.MIXED) {
          assertThat(after.get(i).reason().orElseThrow())
              .as("seed %d: %s", seed, packet)
              .isEqualTo(Reason.DISTRUSTED);
          assertThat(after.get(i).passes()).isFalse();
          lost++;
        }
      }
    }
    assertThat(lost > 0).isEqualTo(rules != Model.Rules.NDND && rules != Model.Rules.MIXED);
  }

  @ParameterizedTest
  @EnumSource
  void aKeyThatIsTrustedForAPrefixIsAnAnchorThereAndNowhereElse(Model.Rules rules)
      throws IOException {
    int gained = 0;
    for (int seed = 0; seed < GRAPHS; seed++) {
      RandomGraph graph = new RandomGraph(new Random(seed * 0x9e3779b97f4a7c15L), true);
      List<Signed> all = graph.certificates;
      Signed second =
          all.stream()
              .filter(
                  one ->
                      all.stream()
                          .allMatch(
                              other ->
                                  !other.keyName().equals(one.keyName())
                                      || other.key() == one.key()))
              .filter(one -> !one.keyName().equals(Model.ANCHOR_KEY_NAME))
              .findFirst()
              .orElse(null);
      if (second == null) {
        continue;
      }
      List<Result> alone = judge(rules, Verifier.builder(), all, graph.packets);
      List<Result> both =
          judge(rules, Verifier.builder().trust(second.bytes()), all, graph.packets);
      List<Result> scoped =
          judge(
              rules,
              Verifier.builder().site(new SiteRules().trustFor("/org/a", second.bytes())),
              all,
              graph.packets);
      for (int i = 0; i < scoped.size(); i++) {
        Result expected = (graph.packets.get(i).name().startsWith("/org/a/") ? both : alone).get(i);
        assertThat(scoped.get(i).verdict())
            .as("seed %d: %s", seed, graph.packets.get(i))
            .isEqualTo(expected.verdict());
        gained += isValid(scoped.get(i)) && !isValid(alone.get(i)) ? 1 : 0;
      }
    }
    assertThat(gained).isPositive();
  }
}
