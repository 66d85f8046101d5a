package io.sigsift.capture;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static io.sigsift.wire.TlvWriter.element;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Dumps;
import io.sigsift.Fixtures;
import io.sigsift.Frames;
import io.sigsift.sign.DsseSigner;
import io.sigsift.wire.Name;
import io.sigsift.wire.Types;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class PacketTextTest {
  /** Its dumps have rows to fold, and text columns that look like hex. */
  private static final byte[] DATA =
      ROOT.data(
          "/a",
          concat(
              new byte[70], bytes("de ad be ef 06 07 cafe f00d |ab| 0123456789abcdef0123456789")));

  private static final byte[] FORGED = flip(ROOT.data("/forged", new byte[1]), -1);
  private static final String GOOD_TEXT = Armour.write("", DATA).repeat(5) + "\n";

  static Set<String> forms() {
    return Dumps.all(DATA).keySet();
  }

  @ParameterizedTest
  @MethodSource("forms")
  void readsHexAsPeoplePasteIt(String form) {
    String both = Dumps.all(concat(DATA, FORGED)).get(form);
    String apart = Dumps.all(DATA).get(form) + "\n\n" + Dumps.all(FORGED).get(form);

    for (byte[] file :
        new byte[][] {bytes(both), bytes(apart), both.replace("\n", "\r\n").getBytes(UTF_16)}) {
      assertThat(run(trustingRoot(), file).verdicts())
          .containsExactly("/a valid", "/forged invalid");
    }
  }

  @Test
  void hexThatLacksSomeDigitsIsIncomplete() {
    String dump = Dumps.all(concat(DATA, FORGED)).get("xxd");

    assertThat(run(trustingRoot(), bytes(dump.replaceFirst("00000020:.*\n", ""))).verdicts())
        .containsExactly("/a incomplete", "/forged invalid");
    assertThat(run(trustingRoot(), bytes(HexFormat.of().formatHex(DATA) + "0")).verdicts())
        .containsExactly("/a valid", "? malformed");
  }

  @Test
  void aLineOfHexMayBeLongerThanAnyLimit() {
    byte[] large = ROOT.data("/large", new byte[3 << 20]);

    assertThat(
            run(trustingRoot(), bytes(HexFormat.ofDelimiter(" ").formatHex(concat(large, FORGED))))
                .verdicts())
        .containsExactly("/large valid", "/forged invalid");
  }

  @Test
  void hexOfSomethingElseIsRefusedWithAHint() {
    assertThat(
            run(trustingRoot(), bytes(Dumps.all(Frames.datagram(DATA)).get("Wireshark")))
                .summary()
                .errors())
        .singleElement()
        .asString()
        .contains("text2pcap");
    assertThat(
            run(trustingRoot(), bytes("00000000  06 fe 7f ff ff ff 07 02\n*\nfffffffff\n"))
                .summary()
                .passed())
        .isFalse();
  }

  @Test
  void nothingAppendedToBase64PassesForProse() {
    byte[] stripped = element(Types.DATA, element(Types.NAME, Name.parse("/s").encoded()));
    String forged = Base64.getEncoder().encodeToString(FORGED);
    for (byte[] more :
        new byte[][] {
          FORGED,
          element(Types.LP_PACKET, element(Types.LP_FRAGMENT, FORGED)),
          concat(new byte[9], FORGED),
          Base64.getEncoder().encode(stripped),
          bytes("packet: \"" + forged + "\""),
          bytes(forged.replaceAll(".{24}", "$0\n")),
          bytes("Data: " + HexFormat.ofDelimiter(" ").formatHex(FORGED)),
          forged.getBytes(UTF_16),
          concat(
              bytes("Some words.\n".repeat(6000)),
              DsseSigner.of(Fixtures.key(9)).envelope("a", DATA))
        }) {
      assertThat(run(trustingRoot(), bytes(GOOD_TEXT), more).outcomes())
          .filteredOn(outcome -> !outcome.equals("valid"))
          .isNotEmpty();
    }
    assertThat(run(trustingRoot(), GOOD_TEXT.getBytes(UTF_16), bytes(forged)).summary().passed())
        .isFalse();
    assertThat(run(trustingRoot(), GOOD_TEXT.getBytes(UTF_16), FORGED).summary().passed())
        .isFalse();
  }

  @Test
  void realProseAndZerosAtTheEndAreNoRecords() {
    String prose = "2026\nCertificate name: /org/KEY/1 (sha256 0a1b2c3d4e5f60718293a4b5)\n";

    assertThat(run(trustingRoot(), bytes(prose + GOOD_TEXT + prose), new byte[99]).outcomes())
        .hasSize(5)
        .containsOnly("valid");
  }

  @Test
  void aPacketInWhatElseAFileOfHexHoldsIsNotLost() {
    String good = HexFormat.of().formatHex(DATA);
    String forged = HexFormat.of().formatHex(FORGED);
    for (String text :
        new String[] {
          HexFormat.ofDelimiter(" ").formatHex(Frames.datagram(FORGED)).replaceAll(".{48}", "$0\n")
              + "\n"
              + good,
          good + "\n" + Dumps.all(FORGED).get("xxd").replaceAll("(?m)^", "> "),
          good + "\n1797854400\t" + Base64.getEncoder().encodeToString(FORGED),
          good + " # was " + forged,
          good + "\nb'\\x06\\x07\\x07\\x03\\x08\\x01s\\x15\\x00'"
        }) {
      assertThat(run(trustingRoot(), bytes(text)).outcomes())
          .as(text)
          .hasSize(2)
          .containsOnlyOnce("valid");
    }
  }

  @Test
  void datesTimesAndWordsBetweenPacketsAreNoHex() {
    String good = HexFormat.of().formatHex(DATA);

    assertThat(
            run(trustingRoot(), bytes("05:10:07\n" + good + "\n2026-12-24\nadded\n" + good))
                .outcomes())
        .containsExactly("valid", "valid");
  }

  @Test
  void aLineMayEndWhereverTheReadersWindowDoes() {
    for (int spaces = 4090; spaces < 4100; spaces++) {
      String text =
          "x".repeat(65_536 - 4096)
              + "."
              + " ".repeat(spaces)
              + "\r\n"
              + GOOD_TEXT.replace("\n", "\r\n").repeat(60);
      assertThat(run(trustingRoot(), bytes(text)).outcomes()).hasSize(300).containsOnly("valid");
    }
    assertThat(run(trustingRoot(), bytes(HexFormat.of().formatHex(DATA) + "\r")).outcomes())
        .containsExactly("valid");
  }
}
