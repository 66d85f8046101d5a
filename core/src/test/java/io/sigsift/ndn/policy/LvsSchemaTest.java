package io.sigsift.ndn.policy;

import static io.sigsift.Fixtures.ROOT_NAME;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static io.sigsift.RawData.certificate;
import static io.sigsift.RawData.data;
import static io.sigsift.wire.TlvWriter.element;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.wire.Name;
import io.sigsift.wire.TlvWriter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Constraints and the compiled form. The schema is {@code x/y <= KEY/_/issuer/_ <= root}. */
class LvsSchemaTest {
  private static final int X = 1;
  private static final int UNBOUND = 2;
  private static final int Y = 3;
  private static final int ANY = 9;
  private static final byte[] NONE = {};

  private static byte[] number(int type, long value) {
    return element(type, TlvWriter.number(value));
  }

  private static byte[] tag(int tag) {
    return number(0x23, tag);
  }

  private static byte[] value(String component) {
    return element(0x21, Name.parse(component).encoded());
  }

  private static byte[] call(String function, byte[]... arguments) {
    return element(
        0x31,
        element(0x27, bytes(function)),
        concat(
            Stream.of(arguments).map(argument -> element(0x33, argument)).toArray(byte[][]::new)));
  }

  private static byte[] oneOf(byte[]... options) {
    return element(
        0x43, Stream.of(options).map(option -> element(0x41, option)).toArray(byte[][]::new));
  }

  private static byte[] pattern(int target, int tag, byte[] constraints) {
    return element(0x53, number(0x25, target), tag(tag), constraints);
  }

  private static byte[] fixed(int target, String component) {
    return element(0x51, number(0x25, target), value(component));
  }

  private static byte[] model(byte[]... nodes) {
    return concat(
        number(0x61, 0x11000),
        number(0x25, 0),
        number(0x69, Y),
        concat(
            IntStream.range(0, nodes.length)
                .mapToObj(i -> element(0x63, number(0x25, i), nodes[i]))
                .toArray(byte[][]::new)));
  }

  private static byte[] schema(byte[] onY, int issuerTag, byte[] onIssuer) {
    return model(
        concat(fixed(3, "KEY"), fixed(7, "org"), pattern(1, X, NONE)),
        pattern(2, Y, onY),
        concat(element(0x29, bytes("#data")), number(0x55, 6)),
        pattern(4, ANY, NONE),
        concat(pattern(5, issuerTag, onIssuer), pattern(10, ANY, NONE)),
        pattern(6, ANY, NONE),
        concat(element(0x29, bytes("#key")), number(0x55, 9)),
        fixed(8, "KEY"),
        pattern(9, ANY, NONE),
        element(0x29, bytes("#root")),
        pattern(11, ANY, NONE),
        concat(element(0x29, bytes("#idle")), number(0x55, 9)));
  }

  /** The key has a current certificate from the issuer a, and an expired one from b. */
  private static List<String> valid(byte[] schema, String... names) {
    byte[] keys =
        concat(
            certificate("/KEY/1/b/1", 1).valid(-9, -1).signed(0, ROOT_NAME),
            certificate("/KEY/1/a/1", 1).signed(0, ROOT_NAME));
    return run(
            trustingRoot().policy(file(schema)).certificates(file(keys)),
            Stream.of(names).map(name -> data(name).signed(1, "/KEY/1/b/1")).toArray(byte[][]::new))
        .records()
        .stream()
        .filter(record -> record.verdict() == Verdict.VALID)
        .map(record -> record.name().orElseThrow())
        .toList();
  }

  private static List<String> validUnder(byte[] onY) {
    return valid(schema(onY, ANY, NONE), "/a/a", "/a/b", "/b/b", "/a/v=1", "/a", "/a/a/a");
  }

  @Test
  void everyConstraintMustHoldByOneOfItsOptions() {
    assertThat(validUnder(NONE)).containsExactly("/a/a", "/a/b", "/b/b", "/a/v=1");
    assertThat(validUnder(oneOf(value("a"), value("v=1")))).containsExactly("/a/a", "/a/v=1");
    assertThat(validUnder(concat(oneOf(tag(X)), oneOf(value("b"))))).containsExactly("/b/b");
    assertThat(validUnder(oneOf(tag(UNBOUND), value("a")))).containsExactly("/a/a");
  }

  @Test
  void aFunctionMustHoldForEveryArgument() {
    assertThat(validUnder(oneOf(call("$eq", tag(X), value("b"))))).containsExactly("/b/b");
    assertThat(validUnder(oneOf(call("$eq_type", value("v=0"))))).containsExactly("/a/v=1");
    assertThat(validUnder(oneOf(call("$eq_type", tag(X))))).containsExactly("/a/a", "/a/b", "/b/b");
  }

  @Test
  void theTypeOfAnUnboundPatternEndsTheSearch() {
    assertThat(validUnder(oneOf(value("a"), call("$eq_type", tag(UNBOUND)), value("b"))))
        .containsExactly("/a/a");
  }

  @Test
  void certificatesThatTheSchemaTellsApartDoNotShareTheirDates() {
    assertThat(valid(schema(NONE, Y, NONE), "/c/a", "/c/b")).containsExactly("/c/a");
    assertThat(valid(schema(NONE, ANY, oneOf(tag(Y))), "/c/a", "/c/b")).containsExactly("/c/a");
    assertThat(valid(schema(NONE, ANY, oneOf(value("b"))), "/c/a", "/c/b")).isEmpty();
    assertThat(valid(schema(NONE, ANY, oneOf(value("a"))), "/c/a", "/c/b")).hasSize(2);
  }

  @Test
  void onlyAnImplicitDigestAtTheEndIsDropped() {
    String digest = "sha256digest=" + "ab".repeat(32);

    assertThat(valid(schema(NONE, ANY, NONE), "/a/b/" + digest, "/a/" + digest, "/"))
        .containsExactly("/a/b/" + digest);
  }

  static Stream<Arguments> brokenSchemas() {
    byte[] stray = element(0x77);
    byte[] good = model(NONE);
    return Stream.of(
        Arguments.of(
            concat(number(0x61, 0x11001), Arrays.copyOfRange(good, 6, good.length)), "version"),
        Arguments.of(concat(good, stray), "0x77"),
        Arguments.of(model(stray), "0x77"),
        Arguments.of(model(element(0x51, number(0x25, 1), value("a"), stray), NONE), "0x77"),
        Arguments.of(model(pattern(1, X, stray), NONE), "0x77"),
        Arguments.of(model(pattern(1, X, element(0x43, stray)), NONE), "0x77"),
        Arguments.of(model(pattern(1, X, oneOf(concat(tag(X), stray))), NONE), "0x77"),
        Arguments.of(model(pattern(1, X, oneOf(concat(call("$eq"), stray))), NONE), "0x77"),
        Arguments.of(model(pattern(1, X, oneOf(element(0x31, stray))), NONE), "0x77"),
        Arguments.of(model(pattern(1, X, NONE)), "node 1 does not exist"),
        Arguments.of(model(pattern(1, X, NONE), fixed(1, "a")), "tree"),
        Arguments.of(model(concat(pattern(1, X, NONE), fixed(1, "a")), NONE), "tree"),
        Arguments.of(model(element(0x55, new byte[9])), "number is broken"),
        Arguments.of(model(fixed(1, "a/b"), NONE), "one name component"),
        Arguments.of(model(element(0x55)), "number is broken"),
        Arguments.of(model(number(0x55, -1)), "number is broken"),
        Arguments.of(model(number(0x55, 1L << 31)), "number is broken"),
        Arguments.of(concat(good, element(0x63, number(0x25, 7))), "not its place"),
        Arguments.of(concat(good, number(0x25, 0)), "exactly one"),
        Arguments.of(Arrays.copyOf(good, good.length - 1), "cut short"),
        Arguments.of(
            model(
                IntStream.range(0, 258)
                    .mapToObj(i -> i < 257 ? fixed(i + 1, "a") : NONE)
                    .toArray(byte[][]::new)),
            "256 levels"),
        Arguments.of(new byte[] {1, 2, 3}, "neither"));
  }

  @ParameterizedTest(name = "{index}: {1}")
  @MethodSource("brokenSchemas")
  void aBrokenSchemaIsRefusedWithItsCause(byte[] schema, String cause) {
    assertThatThrownBy(() -> Verifier.builder().policy(file(schema)).build())
        .hasMessageContaining(cause);
  }
}
