package io.sigsift.trust;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_NAME;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.certify;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.sign.NdnSigner;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ChainTest {
  private static final NdnSigner SITE = NdnSigner.of(key(1), "/org/site/KEY/1");
  private static final NdnSigner USER = NdnSigner.of(key(2), "/org/site/amy/KEY/2");
  private static final byte[] SITE_CERTIFICATE = certify(ROOT, "/org/site/KEY/1", key(1));
  private static final byte[] USER_CERTIFICATE = certify(SITE, "/org/site/amy/KEY/2", key(2));
  private static final byte[] DATA = USER.data("/org/site/amy/note", bytes("x"));

  private static String first(byte[]... packets) {
    return run(trustingRoot(), packets).outcomes().get(0);
  }

  private static byte[] siteValid(long fromSeconds, long toSeconds) {
    return ROOT.certificate(
        "/org/site/KEY/1/issuer/v=2",
        key(1).publicKey(),
        NOW.plusSeconds(fromSeconds),
        NOW.plusSeconds(toSeconds));
  }

  @Test
  void namesTheStepThatFails() {
    assertThat(first(DATA, USER_CERTIFICATE, SITE_CERTIFICATE)).isEqualTo("valid");
    assertThat(first(DATA)).isEqualTo("no-key unknown-key");
    assertThat(first(DATA, USER_CERTIFICATE)).isEqualTo("untrusted missing-certificate");
    assertThat(first(DATA, flip(USER_CERTIFICATE, -1), SITE_CERTIFICATE))
        .isEqualTo("untrusted bad-certificate");
  }

  @Test
  void bothEndsOfAValidityPeriodCountAsInside() {
    assertThat(first(DATA, USER_CERTIFICATE, siteValid(0, 0))).isEqualTo("valid");
    assertThat(first(DATA, USER_CERTIFICATE, siteValid(-9, -1)))
        .isEqualTo("untrusted certificate-expired");
    assertThat(first(DATA, USER_CERTIFICATE, siteValid(1, 9)))
        .isEqualTo("untrusted certificate-not-yet-valid");
    assertThat(first(DATA, USER_CERTIFICATE, siteValid(-9, -1), siteValid(1, 9)))
        .startsWith("untrusted");
  }

  @Test
  void aCertifiedKeySignsOnlyUnderItsIdentity() {
    byte[] foreign = USER.data("/org/site/bob/note", bytes("x"));

    assertThat(first(foreign, USER_CERTIFICATE, SITE_CERTIFICATE))
        .isEqualTo("untrusted name-not-allowed");
    assertThat(
            run(trustingRoot().anyPolicy(), foreign, USER_CERTIFICATE, SITE_CERTIFICATE).outcomes())
        .containsOnly("valid");
    assertThat(
            first(
                NdnSigner.of(key(3), "/org/KEY/3").data("/org/x", bytes("x")),
                certify(USER, "/org/KEY/3", key(3)),
                USER_CERTIFICATE,
                SITE_CERTIFICATE))
        .isEqualTo("untrusted issuer-not-allowed");
  }

  @Test
  void keysThatCertifyEachOtherAreNotTrusted() {
    assertThat(first(DATA, USER_CERTIFICATE, certify(USER, "/org/site/KEY/1", key(1))))
        .isEqualTo("untrusted no-anchor");
  }

  @Test
  void anAnchorsNameCannotBeTakenOver() {
    NdnSigner impostor = NdnSigner.of(key(9), ROOT_NAME);

    assertThat(
            run(
                    trustingRoot(),
                    impostor.data("/org/x", bytes("x")),
                    certify(impostor, ROOT_NAME, key(9)))
                .outcomes())
        .containsOnly("invalid bad-signature");
  }

  @Test
  void certificatesCountFromOptionsAndFromTheFarEndOfAnotherInput() {
    byte[][] filler = new byte[100][];
    Arrays.fill(filler, ROOT.data("/org/filler", new byte[60_000]));

    assertThat(
            run(
                    trustingRoot().certificates(file(SITE_CERTIFICATE)),
                    List.of(file(DATA), file(concat(filler), USER_CERTIFICATE)))
                .outcomes())
        .hasSize(102)
        .containsOnly("valid");
  }

  @Property(seed = "3", tries = 30)
  void anyGoodChainWinsInAnyOrder(@ForAll long seed) {
    List<byte[]> packets =
        new ArrayList<>(
            List.of(
                DATA,
                USER_CERTIFICATE,
                SITE_CERTIFICATE,
                siteValid(-9, -1),
                flip(USER_CERTIFICATE, -1),
                certify(USER, "/org/site/KEY/1", key(1))));
    IntStream.range(10, 30)
        .forEach(
            i ->
                packets.add(
                    certify(
                        NdnSigner.of(key(i), "/org/site/KEY/1"), "/org/site/amy/KEY/2", key(i))));
    Collections.shuffle(packets, new Random(seed));

    assertThat(
            run(trustingRoot(), packets.toArray(byte[][]::new))
                .outcomes()
                .get(packets.indexOf(DATA)))
        .isEqualTo("valid");
  }

  @Test
  void anIdentityThatEndsInKeyCannotCertifyItsParent() {
    NdnSigner odd = NdnSigner.of(key(3), "/org/site/KEY/KEY/3");

    assertThat(
            first(
                NdnSigner.of(key(4), "/org/site/KEY/4").data("/org/site/amy/x", bytes("x")),
                certify(odd, "/org/site/KEY/4", key(4)),
                certify(ROOT, "/org/site/KEY/KEY/3", key(3))))
        .isEqualTo("untrusted issuer-not-allowed");
  }
}
