package io.sigsift.ndn.policy;

import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.file;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.Verifier;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InfoParserTest {
  private static String flat(InfoNode node) {
    return node.children().stream()
        .map(
            child ->
                child.line()
                    + ":"
                    + child.key()
                    + "="
                    + child.value()
                    + (child.children().isEmpty() ? "" : "{" + flat(child) + "}"))
        .collect(Collectors.joining(" "));
  }

  @Test
  void readsValuesBlocksCommentsAndEscapes() throws Refusal {
    String text = "A b;c\r\nd\re \"f g\" \\\n \"\\\"\\0\" { h\\th i\\\\ }\nj\n{ k }";

    assertThat(flat(InfoParser.parse(text)))
        .isEqualTo("1:a=b 2:d= 3:e=f g\"\0{4:h\th=i\\} 5:j={6:k=}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a b }|closes nothing",
        "{ a }|not expected",
        "#include x|#include",
        "a \"b|not closed",
        "a \"b\" \\ c|must follow",
        "a \\q|unknown escape",
        "a { b|never closed"
      })
  void namesWhatIsBroken(String text, String cause) {
    assertThatThrownBy(() -> InfoParser.parse(text)).hasMessageContaining(cause);
  }

  @Test
  void blocksNestOnlySoDeep() throws Refusal {
    assertThat(InfoParser.parse("a { ".repeat(64) + "} ".repeat(64)).children()).hasSize(1);
    assertThatThrownBy(() -> InfoParser.parse("a { ".repeat(65) + "} ".repeat(65)))
        .isInstanceOf(Refusal.class);
  }

  /** A word that was skipped in silence could be the one that made the rule strict. */
  @Test
  void aStrayWordIsRefusedInEveryBlock() {
    String rules =
        Policies.RULES
            + "rule { id x for data checker { type customized key-locator { type name regex <a> } }"
            + " checker { type customized key-locator { type name name /a relation equal } } }"
            + " trust-anchor { type dir dir . }";
    int blocks = 0;
    for (int at = rules.indexOf(" {"); at >= 0; at = rules.indexOf(" {", at + 1), blocks++) {
      Path policy =
          file(bytes(rules.substring(0, at + 2) + " stray word " + rules.substring(at + 2)));
      assertThatThrownBy(() -> Verifier.builder().warnings(warning -> {}).policy(policy).build())
          .hasMessageContaining("'stray' is not expected");
    }
    assertThat(blocks).isEqualTo(13);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "rule { id x for data }|no checker",
        "rule { for data }|lacks 'id'",
        "rule { id { a b } for data }|takes a value",
        "rule { id x for data filter { type other regex <a> } }|'type other'",
        "rule { id x for data checker { type customized key-locator { type other name /a relation"
            + " equal } } }|'type other'",
        "rule { id x for data checker { type customized } }|lacks 'key-locator'",
        "trust-anchor { type base64 base64-string x }|cannot be read",
        "''|no rule"
      })
  void anIncompleteRuleIsRefused(String text, String cause) {
    assertThatThrownBy(() -> Verifier.builder().policy(file(bytes(text))).build())
        .hasMessageContaining(cause);
  }
}
