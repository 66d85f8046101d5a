package io.sigsift.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Frames;
import io.sigsift.wire.Name;
import io.sigsift.wire.NameUri;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PrefixTreeTest {
  private static final List<String> COMPONENTS =
      List.of("a", "ab", "b", "%2A", "v=1", "8=%01", "%01", "...");

  private static List<String> name(Random random, boolean stars) {
    return random
        .ints(random.nextInt(5), stars ? -3 : 0, COMPONENTS.size())
        .mapToObj(i -> i < 0 ? "*" : COMPONENTS.get(i))
        .toList();
  }

  private static String uri(List<String> components) {
    return "/" + String.join("/", components);
  }

  private static boolean matches(List<String> prefix, List<String> name) {
    return prefix.size() <= name.size()
        && IntStream.range(0, prefix.size())
            .allMatch(
                i ->
                    prefix.get(i).equals("*")
                        || Name.parse(prefix.get(i)).equals(Name.parse(name.get(i))));
  }

  @Test
  void findsExactlyThePrefixesThatMatchByWholeComponents() {
    Random random = new Random(1);
    int found = 0;
    for (int round = 0; round < 30; round++) {
      List<List<String>> prefixes = Stream.generate(() -> name(random, true)).limit(60).toList();
      PrefixTree<List<String>> tree = new PrefixTree<>();
      prefixes.forEach(
          prefix -> tree.put(Prefix.parse(uri(prefix), List.of(NameUri.NOTATION)).get(0), prefix));
      PrefixTree.Search<List<String>> search = tree.newSearch(NameUri.NOTATION);
      for (int i = 0; i < 50; i++) {
        List<String> name = name(random, false);
        byte[] encoded = Name.parse(uri(name)).encoded();
        List<List<String>> above = search.above(encoded, 0, encoded.length);
        assertThat(above)
            .containsExactlyInAnyOrderElementsOf(
                prefixes.stream().filter(prefix -> matches(prefix, name)).toList());
        found += above.stream().anyMatch(prefix -> prefix.size() > 2) ? 1 : 0;
      }
    }
    assertThat(found).isGreaterThan(50);
  }

  @Test
  void anOverlongEncodingIsTheSameComponent() {
    PrefixTree<String> tree = new PrefixTree<>();
    tree.put(Prefix.parse("/a", List.of(NameUri.NOTATION)).get(0), "rule");
    byte[] name = Frames.hex("fd0008fd000161");
    assertThat(tree.newSearch(NameUri.NOTATION).above(name, 0, name.length))
        .containsExactly("rule");
  }
}
