package io.sigsift.ndn.policy;

import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.wire.TlvWriter.element;

import io.sigsift.wire.Name;
import io.sigsift.wire.TlvWriter;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A policy of each kind: {@code /org/NAME/KEY/...}, certified by the root, may sign {@code
 * /news/NAME}.
 */
public final class Policies {
  public static final String RULES =
      """
      rule
      {
        id "news" ; a comment
        for data
        filter { type name name /news relation is-strict-prefix-of }
        checker
        {
          type customized
          key-locator
          {
            type name
            hyper-relation
            {
              k-regex ^<org>(<>)<KEY><><issuer><>$
              k-expand \\\\1
              h-relation equal
              p-regex "^<news>" \\
                      "(<>)"
              p-expand \\\\1
            }
          }
        }
      }
      RULE { id certificates for data
             filter { type name regex <KEY><>{3}$ }
             checker { type Hierarchical sig-type ecdsa-sha256 } }
      """;

  private Policies() {}

  /** The schema, with a function that constrains the author to be a generic component. */
  public static byte[] schema(String function) {
    byte[] generic =
        element(
            0x43,
            element(
                0x41,
                element(0x31, element(0x27, bytes(function)), element(0x33, component("x")))));
    List<byte[]> nodes =
        List.of(
            concat(value(1, "news"), value(3, "org")),
            pattern(2, 1, generic),
            concat(element(0x29, bytes("#story")), number(0x55, 8)),
            concat(value(9, "KEY"), pattern(4, 1)),
            value(5, "KEY"),
            pattern(6, 2),
            pattern(7, 3),
            pattern(8, 4),
            concat(element(0x29, bytes("#author")), number(0x55, 10)),
            pattern(10, 5),
            element(0x29, bytes("#root")));
    return concat(
        number(0x61, 0x11000),
        number(0x25, 0),
        number(0x69, 1),
        concat(
            IntStream.range(0, nodes.size())
                .mapToObj(i -> element(0x63, number(0x25, i), nodes.get(i)))
                .toArray(byte[][]::new)));
  }

  private static byte[] value(int target, String text) {
    return element(0x51, number(0x25, target), component(text));
  }

  private static byte[] pattern(int target, int tag, byte[]... constraints) {
    return element(0x53, number(0x25, target), number(0x23, tag), concat(constraints));
  }

  private static byte[] component(String text) {
    return element(0x21, Name.parse(text).encoded());
  }

  private static byte[] number(int type, int value) {
    return element(type, TlvWriter.number(value));
  }
}
