package io.sigsift.ndn.regex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.sigsift.wire.Name;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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
        "^(<>*)*<z>$ /a/z true",
        "^(<>*)+<z>$ /z false",
        "^(<>*){1}$ / false",
        "^(<>*)$ / true",
        "^[^]$ /a true",
        "^[^<>]$ /a false",
        "^[<b><>]$ /a true",
        "[] /a false",
        "^$ /a false",
        "$ /a true"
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
        "^(<a>)?(<b>) \\1<c>\\2 /b /c/b",
        "^(<>?(<a><b>)?)<>*$ \\1 /a/b/c /a/b",
        "^(<>)?(<>)$ \\1\\2 /x /x/x",
        "^(<a>?){2}$ \\1 /a /a",
        "^(<a>?)+<b>$ \\1 /a/b /a",
        "^<(a)>?<>$ \\1 /a /a",
        "^<(a)>?<>$ \\1 /b /",
        "^<(x)?a> \\1 /a /...",
        "^<a> <b/32=c>\\0 /a/z /b/32=c/a/z"
      })
  void capturesAsNdnCxxDoes(String regex, String references, String uri, String expanded) {
    assertThat(new NameRegex(regex, references).expand(name(uri))).hasToString(expanded);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<a>{,}",
        "<a>{2,1}",
        "<a>)",
        "(<a>",
        "<a",
        "<<a>",
        "<(?i)a>",
        "<\\pL>",
        "<a\\z>",
        "<[]a]>",
        "<[^]a]>",
        "<a{,2}>",
        "<\\x{41}>",
        "<(a{200}){200}>"
      })
  void refusesWhatNdnCxxReadsDifferentlyOrNotAtAll(String regex) {
    assertThatThrownBy(() -> new NameRegex(regex)).isInstanceOf(IllegalArgumentException.class);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "<(a)*> false",
        "<(?:(a)b)+> false",
        "<(a){2}> false",
        "<(a*)[(](b)*> true",
        "<(a)?\\(> true",
        "<(?:b)*(a)> true"
      })
  void aCaptureInsideAComponentIsReadOnlyIfItIsNotRepeated(String regex, boolean read) {
    assertThat(new NameRegex(regex).matches(name("/z"))).isFalse();
    assertThat(catchThrowable(() -> new NameRegex(regex, "\\1")) == null).isEqualTo(read);
  }

  /** Each name holds what every match needs, so that it reaches the search. */
  @Test
  void endsOnHostileNames() {
    NameRegex nested = new NameRegex("^((<a>*)*<a>*)*<b>$", "\\1\\2");

    assertThat(nested.expand(name("/a".repeat(30) + "/c/b")))
        .as("2^30 ways, if none is remembered")
        .isNull();
    assertThatThrownBy(() -> nested.expand(name("/a".repeat(1000) + "/c/b")))
        .isInstanceOf(RegexSearch.TooCostly.class);
    assertThatThrownBy(() -> new NameRegex("^(<a>?){99999}$").matches(name("/b")))
        .isInstanceOf(RegexSearch.TooCostly.class);
    assertThat(new NameRegex("<(a+)+b>").matches(name("/" + "a".repeat(8000)))).isFalse();
  }

  @Test
  void usualExpressionsTakeTheLongestNames() {
    PrintedName longest = name("/a".repeat(4396) + "/KEY/1/2/3");

    assertThat(new NameRegex("^([^<KEY>]*)<KEY>(<>*)$", "\\2").expand(longest))
        .hasToString("/1/2/3");
    assertThat(new NameRegex("(<>*)<a><KEY><>{1,3}$", "\\1").expand(longest).size())
        .isEqualTo(4395);
  }

  @Property(seed = "9", tries = 3000)
  void leavesOutNothingThatChangesAMatchOrACapture(@ForAll long seed) {
    Random random = new Random(seed);
    PlainRegex plain = new PlainRegex(random);
    for (int i = 0; i < 4; i++) {
      String letters =
          random
              .ints(random.nextInt(7), 'a', 'd')
              .mapToObj(Character::toString)
              .collect(Collectors.joining());
      int capture = random.nextInt(plain.groups() + 1);
      String[] expected = plain.match(letters);

      Name captured =
          new NameRegex(plain.source, "\\" + capture).expand(name(letters.replaceAll(".", "/$0")));

      assertThat(captured == null ? null : captured.toString().replace("/", ""))
          .as("\\%d of %s on %s", capture, plain.source, letters)
          .isEqualTo(expected == null ? null : expected[capture]);
    }
  }

  @Test
  void anExpressionHasALargest() {
    assertThat(new NameRegex("^" + "<a>".repeat(300) + "$").matches(name("/a".repeat(300))))
        .isTrue();
    assertThat(
            new NameRegex("^" + "(".repeat(50) + "<a>" + ")".repeat(50) + "$").matches(name("/a")))
        .isTrue();
    assertThat(new NameRegex("<(a{100}){100}" + "b".repeat(987) + ">").matches(name("/a")))
        .isFalse();
    assertThat(
            Stream.of(
                "^" + "<a>".repeat(301) + "$",
                "(".repeat(51) + "<a>" + ")".repeat(51),
                "<" + "b".repeat(1001) + ">"))
        .allSatisfy(
            regex ->
                assertThatThrownBy(() -> new NameRegex(regex))
                    .isInstanceOf(IllegalArgumentException.class));
  }

  @Test
  void aLongComponentCountsForMoreSteps() {
    NameRegex regex = new NameRegex("^" + "<a+>?".repeat(40) + "(<z>)$", "\\1");

    assertThat(regex.expand(name("/aaa/" + "b".repeat(20_000) + "/z"))).isNull();
    assertThatThrownBy(() -> regex.expand(name("/" + "b".repeat(600_000) + "/b/z")))
        .isInstanceOf(RegexSearch.TooCostly.class);
  }
}
