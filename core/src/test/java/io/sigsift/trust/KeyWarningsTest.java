package io.sigsift.trust;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.outcome;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Packet;
import io.sigsift.Result;
import io.sigsift.Session;
import io.sigsift.Verifier;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyWarningsTest {
  private static final NdnSigner AMY = NdnSigner.of(key(1), "/org/amy/KEY/1");
  private static final byte[] NOTE = AMY.data("/org/amy/note", new byte[0]);

  private static byte[] certificate(int version, int fromDay, int toDay) {
    return ROOT.certificate(
        "/org/amy/KEY/1/i/v=" + version,
        key(1).publicKey(),
        NOW.plus(Duration.ofDays(fromDay)),
        NOW.plus(Duration.ofDays(toDay)));
  }

  private static List<String> warnings(Verifier.Builder options, byte[]... packets) {
    return run(options, packets).summary().warnings();
  }

  @Test
  void namesACertificateInUseThatEndsSoon() {
    assertThat(warnings(trustingRoot(), NOTE, certificate(1, -1, 13)))
        .containsExactly(
            "the certificate /org/amy/KEY/1/i/v=1 is in use, and expires on 2030-01-14T00:00:00Z");
    assertThat(warnings(trustingRoot(), NOTE, certificate(1, -1, 15))).isEmpty();
    assertThat(
            warnings(trustingRoot().option("warn-expiry", "3 weeks"), NOTE, certificate(1, -1, 15)))
        .hasSize(1);
    assertThat(warnings(trustingRoot().option("warn-expiry", "0"), NOTE, certificate(1, -1, 1)))
        .isEmpty();
    assertThat(warnings(trustingRoot(), certificate(1, -1, 1))).as("not in use").isEmpty();
  }

  @Test
  void aRenewalSilencesItUnlessItLeavesAGap() {
    assertThat(warnings(trustingRoot(), NOTE, certificate(1, -1, 3), certificate(2, 2, 300)))
        .isEmpty();
    assertThat(
            warnings(
                trustingRoot(),
                NOTE,
                certificate(1, -1, 3),
                certificate(2, 2, 5),
                certificate(3, 6, 300)))
        .singleElement()
        .asString()
        .contains("/v=2 ");
  }

  @Test
  void namesAnAnchorThatEndsSoon() {
    assertThat(
            warnings(
                Verifier.builder().at(NOW).warnings(warning -> {}).trust(certificate(1, -1, 3)),
                NOTE))
        .containsExactly("the given key: its certificate expires on 2030-01-04T00:00:00Z");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n"})
  void saysWhenASecretMatchesWithoutItsLineEnd(String end) throws IOException {
    byte[] packet = NdnSigner.of(SigningKey.hmac(bytes("secret")), "/h").data("/h/1", new byte[0]);
    Session session = Verifier.builder().hmac("/h", bytes("secret" + end)).build().open();
    assertThat(outcome(session.verify(Packet.of(flip(packet, -1)))))
        .isEqualTo("invalid bad-signature");
    assertThat(session.keyWarnings()).isEmpty();

    Result result = session.verify(Packet.of(packet));
    assertThat(outcome(result)).isEqualTo("invalid bad-signature");
    assertThat(session.keyWarnings())
        .singleElement()
        .asString()
        .contains("without its final line end");
    assertThat(session.explain(result))
        .anyMatch(line -> line.contains("matches without the line end"));
  }
}
