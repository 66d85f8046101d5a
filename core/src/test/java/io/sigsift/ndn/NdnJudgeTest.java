package io.sigsift.ndn;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.ROOT_NAME;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static io.sigsift.wire.TlvWriter.element;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Verifier;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import io.sigsift.wire.Name;
import io.sigsift.wire.Types;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NdnJudgeTest {
  private static final byte[] GOOD = ROOT.data("/org/a", bytes("content"));

  private static byte[] interest(String name) {
    return element(Types.INTEREST, element(Types.NAME, Name.parse(name).encoded()));
  }

  private static byte[] withTrailer(int type) {
    return element(
        Types.DATA, Arrays.copyOfRange(GOOD, 2, GOOD.length), element(type, new byte[1]));
  }

  @Test
  void aBadPacketIsOneRecordAndTheRunGoesOn() {
    assertThat(
            run(
                    trustingRoot(),
                    GOOD,
                    withTrailer(201),
                    bytes("zzzz"),
                    withTrailer(202),
                    Arrays.copyOf(GOOD, 30))
                .outcomes())
        .containsExactly(
            "valid",
            "malformed unexpected-element",
            "malformed not-a-packet",
            "valid unsigned-trailer",
            "incomplete cut-short");
  }

  @Test
  void aDigestIsIntactButDoesNotPass() {
    byte[] data = NdnSigner.digest().data("/a", bytes("content"));

    assertThat(run(trustingRoot(), data, flip(data, -1)).outcomes())
        .containsExactly("digest", "invalid bad-digest");
    assertThat(run(trustingRoot(), data).summary().passed()).isFalse();
    assertThat(run(trustingRoot().allowUnsigned(), data).summary().passed()).isTrue();
  }

  @Test
  void requiresAKeyOnlyUnderTheGivenPrefix() {
    assertThat(
            run(
                    trustingRoot().requireSigned("/door"),
                    interest("/doorbell"),
                    interest("/door/open"),
                    NdnSigner.digest().interest("/door/open", new byte[0], InterestFields.fresh()))
                .outcomes())
        .containsExactly("unsigned", "invalid signature-required", "invalid signature-required");
  }

  @Test
  void aPublicKeyIsNoHmacSecret() {
    byte[] forged =
        NdnSigner.of(SigningKey.hmac(ROOT_KEY.publicKey()), ROOT_NAME).data("/org/a", bytes("x"));

    assertThat(run(trustingRoot(), forged).outcomes()).containsExactly("invalid key-type-mismatch");
  }

  @Test
  void onlyConscryptHasP224() {
    SigningKey key = SigningKey.generate(KeyAlgorithm.P224);
    byte[] data = NdnSigner.byKeyDigest(key).data("/a", bytes("x"));
    Verifier.Builder options = Verifier.builder().trust(file(key.publicKey()));

    assertThat(run(options, data).outcomes()).containsExactly("valid");
    assertThat(run(options.engine("jdk"), data).outcomes())
        .containsExactly("unsupported unsupported-key");
  }

  @Test
  void aNackHeaderBelongsOnAnInterest() {
    byte[] nack = element(Types.LP_NACK);

    assertThat(
            run(
                    trustingRoot(),
                    element(Types.LP_PACKET, nack, element(Types.LP_FRAGMENT, interest("/a"))),
                    element(Types.LP_PACKET),
                    element(Types.LP_PACKET, nack, element(Types.LP_FRAGMENT, GOOD)))
                .outcomes())
        .containsExactly("unsigned", "malformed nack-without-interest");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/",
        "/a/v=3/seg=0",
        "/.../....",
        "/%00%FF%2F",
        "/32=metadata/t=18446744073709551615",
        "/50=%01%02%03"
      })
  void printsNamesAsNdnCxxDoes(String uri) {
    assertThat(run(trustingRoot(), ROOT.data(uri, new byte[0])).records().get(0).name())
        .contains(uri);
  }
}
