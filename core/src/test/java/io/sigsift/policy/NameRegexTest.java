package io.sigsift.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.ndn.Name;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NameRegexTest {
  private static PrintedName name(String uri) {
    return new PrintedName(Name.parse(uri));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "^<a><b>$ /a/b true",
        "^<a>$ /a/b false",
        "<b> /a/b/c true",
        "^<b> /a/b false",
        "<b>$ /b/a false",
        "^<>*$ / true",
        "^<a>+<b>?$ /a/a true",
        "^<>{2}$ /a false",
        "^<>{,2}$ /a/b/c false",
        "^<>{2,}$ /a/b/c true",
        "^[<a><b>]*$ /b/a true",
        "^[^<a><b>]$ /b false",
        "^<%C1.R> /%C1.R true",
        "^<seq=\\d+>$ /seq=41 true",
        "^<a|b> /ab false",
        "^(<a><b>)*$ /a/b/a false",
        "^(<>*)*<z>$ /a/z true"
      })
  void matchesWholeComponents(String regex, String uri, boolean matches) {
    assertThat(new NameRegex(regex).matches(name(uri))).isEqualTo(matches);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "^(<>*)<k>(<>*)$ \\2\\1 /a/k/b/k/c /c/a/k/b",
        "^<x>(<(.*)\\.(.*)>) \\3\\2\\1 /x/a.b /b/a/a.b",
        "<k>(<>) \\1 /x/k/1/k/2 /2",
        "^(<a>)?(<b>) \\1<c>\\2 /b /c/b"
      })
  void capturesGreedily(String regex, String references, String uri, String expanded) {
    assertThat(new NameRegex(regex).expansion(references).apply(name(uri))).hasToString(expanded);
  }

  /** Plain backtracking would not end on either. */
  @Test
  void endsOnHostileNames() {
    assertThat(new NameRegex("((<>*)*<a>*)*<b>$").matches(name("/a".repeat(2000)))).isFalse();
    assertThat(new NameRegex("<(a+)+b>").matches(name("/" + "a".repeat(8000)))).isFalse();
  }

  @Property(seed = "9", tries = 500)
  void agreesWithJavasRegexOnOneLetterComponents(@ForAll long seed) {
    Random random = new Random(seed);
    String regex = "^(" + sequence(random, 2) + ")" + sequence(random, 2) + "$";
    String letters =
        random
            .ints(random.nextInt(6), 'a', 'd')
            .mapToObj(Character::toString)
            .collect(Collectors.joining());
    Matcher expected =
        Pattern.compile(regex.replace("<>", ".").replaceAll("[<>]", "")).matcher(letters);

    Name captured =
        new NameRegex(regex).expansion("\\1").apply(name(letters.replaceAll(".", "/$0")));

    assertThat(captured == null ? null : captured.toString().replace("/", ""))
        .as("%s on %s", regex, letters)
        .isEqualTo(expected.matches() ? expected.group(1) : null);
  }

  private static String sequence(Random random, int depth) {
    StringBuilder regex = new StringBuilder();
    for (int i = random.nextInt(3); i >= 0; i--) {
      regex.append(
          depth > 0 && random.nextInt(4) == 0
              ? "(<>" + sequence(random, depth - 1) + ")"
              : List.of("<a>", "<>", "[<a><b>]", "[^<a>]").get(random.nextInt(4)));
      regex.append(List.of("", "*", "+", "?", "{0,2}").get(random.nextInt(5)));
    }
    return regex.toString();
  }
}
