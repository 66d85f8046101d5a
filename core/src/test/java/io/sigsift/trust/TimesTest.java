package io.sigsift.trust;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TimesTest {
  @Property(seed = "16", tries = 400)
  void aTimeFindsAGrantThatHoldsItOrElseTheLastToHaveEnded(@ForAll long seed) {
    Random random = new Random(seed);
    List<Grant> grants =
        IntStream.rangeClosed(1, 1 + random.nextInt(7))
            .mapToObj(
                since -> {
                  int from = random.nextInt(12);
                  return new Grant(null, null, null, from, from - 1 + random.nextInt(6), since);
                })
            .toList();
    Times times = new Times(grants.get(0));
    grants.stream().skip(1).forEach(times::add);
    for (int i = 0; i < 40; i++) {
      int time = random.nextInt(20) - 1;
      int horizon = random.nextInt(grants.size() + 1);
      List<Grant> known = grants.subList(0, horizon);
      Optional<Grant> started =
          known.stream()
              .filter(grant -> grant.isEverValid() && grant.notBefore() <= time)
              .max(Comparator.comparingLong(grant -> Math.min(grant.notAfter(), time)));

      assertThat(times.startedBy(time, horizon))
          .as("%s at %d, %d known", grants, time, horizon)
          .isEqualTo(
              started
                  .or(() -> known.stream().filter(grant -> !grant.isEverValid()).findFirst())
                  .orElse(null));
      assertThat(times.nextStart(time)).isGreaterThan(time);
      for (long later = time; later < Math.min(20, times.nextStart(time)); later++) {
        assertThat(times.startedBy(later, horizon)).isEqualTo(times.startedBy(time, horizon));
      }
    }
  }

  @Test
  void aGrantThatIsTakenUpLaterCountsOnlyFromThen() {
    assertThat(new Grant(null, null, null, 1, 2, 3).knownSince(7))
        .isEqualTo(new Grant(null, null, null, 1, 2, 7));
  }
}
