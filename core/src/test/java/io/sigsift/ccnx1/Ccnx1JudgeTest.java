package io.sigsift.ccnx1;

import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.indexOf;
import static io.sigsift.Fixtures.run;
import static io.sigsift.ccnx1.Packets.KEY;
import static io.sigsift.ccnx1.Packets.NONE;
import static io.sigsift.ccnx1.Packets.OTHER;
import static io.sigsift.ccnx1.Packets.SIGNER;
import static io.sigsift.ccnx1.Packets.keyId;
import static io.sigsift.ccnx1.Packets.manifestOf;
import static io.sigsift.ccnx1.Packets.name;
import static io.sigsift.ccnx1.Packets.packet;
import static io.sigsift.ccnx1.Packets.plainInterest;
import static io.sigsift.ccnx1.Packets.signed;
import static io.sigsift.ccnx1.Packets.tlv;
import static io.sigsift.ccnx1.Packets.trusting;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import io.sigsift.Packet;
import io.sigsift.Result;
import io.sigsift.Session;
import io.sigsift.Verifier;
import io.sigsift.ccnx1.packet.Ccnx1Types;
import io.sigsift.crypto.key.Hash;
import io.sigsift.sign.Ccnx1Signer;
import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.SigningKey;
import io.sigsift.wire.FixedHeader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class Ccnx1JudgeTest {
  private static final byte[] X = bytes("content");
  private static final byte[] PAYLOAD = tlv(Ccnx1Types.PAYLOAD, X);

  private static String outcomeOf(Verifier.Builder options, byte[] packet) throws IOException {
    try (Session session = options.build().open()) {
      return Fixtures.outcome(session.verify(Packet.of(packet)));
    }
  }

  @ParameterizedTest
  @CsvSource({"conscrypt,true", "jdk,true", "simd,true", "simd,false"})
  void everyAlgorithmAndDialectVerifiesAndNoForgeryDoes(String engine, boolean cache) {
    SigningKey curve = SigningKey.fromSeed(KeyAlgorithm.P384, 1);
    List<byte[]> packets = new ArrayList<>();
    List<String> expected = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      for (SigningKey key : List.of(KEY, curve, SigningKey.hmac(X))) {
        byte[] good =
            Ccnx1Signer.of(key)
                .withDialect(Ccnx1Signer.Dialect.values()[i % 2])
                .object("/a/" + i, X);
        packets.addAll(List.of(good, flip(good, indexOf(good, X))));
        expected.addAll(List.of("valid", "invalid bad-signature"));
      }
    }
    Verifier.Builder options =
        trusting()
            .trust(file(curve.publicKey()))
            .option("hmac", "/h=" + file(X))
            .engine(engine)
            .cache(cache);

    Fixtures.Run run = run(options, packets.toArray(byte[][]::new));

    assertThat(run.outcomes()).isEqualTo(expected);
    assertThat(
            run.records().stream()
                .filter(Result::passes)
                .map(record -> record.algorithm().orElseThrow())
                .distinct())
        .containsExactly("rsa-bare-sha256", "ecdsa-sha256", "hmac-sha256", "rsa-sha256");
  }

  @Test
  void noChangeBehindTheHeadersLeavesAPacketValid() throws IOException {
    byte[] good = SIGNER.chunk("/a", 0, 0, X);
    try (Session session = trusting().build().open()) {
      for (int at = FixedHeader.BYTES; at < good.length; at++) {
        assertThat(session.verify(Packet.of(flip(good, at))).passes()).as("byte %d", at).isFalse();
      }
    }
  }

  @Test
  void theKeyIdMustNameTheEmbeddedKey() throws IOException {
    byte[] theirs = tlv(Ccnx1Types.PUBLIC_KEY, OTHER.publicKey());

    assertThat(outcomeOf(trusting(), signed(OTHER, concat(keyId(KEY), theirs), PAYLOAD)))
        .isEqualTo("invalid wrong-embedded-key");
    assertThat(outcomeOf(trusting(), signed(OTHER, concat(theirs, keyId(OTHER)), PAYLOAD)))
        .isEqualTo("untrusted no-anchor");
    assertThat(outcomeOf(trusting().anyPolicy(), signed(OTHER, keyId(OTHER), PAYLOAD)))
        .isEqualTo("no-key unknown-key");
    assertThat(outcomeOf(trusting(), signed(KEY, NONE, PAYLOAD)))
        .isEqualTo("invalid missing-key-locator");
  }

  @Test
  void aKeyIdMayBeBareOrASha512() throws IOException {
    byte[] sha512 = Hash.SHA512.of(KEY.publicKey());
    for (byte[] id :
        List.of(
            Hash.SHA256.of(KEY.publicKey()),
            tlv(Ccnx1Types.SHA512, sha512),
            tlv(Ccnx1Types.SHA512, Arrays.copyOf(sha512, 32)))) {
      assertThat(outcomeOf(trusting(), signed(KEY, tlv(Ccnx1Types.KEY_ID, id), PAYLOAD)))
          .isEqualTo("valid");
    }
    byte[] mislabelled =
        tlv(Ccnx1Types.KEY_ID, tlv(Ccnx1Types.SHA512, Hash.SHA256.of(KEY.publicKey())));
    assertThat(outcomeOf(trusting(), signed(KEY, mislabelled, PAYLOAD)))
        .isEqualTo("no-key unknown-key");
  }

  @Test
  void aKeyObjectCountsWhereverItLiesButIsNeverTrusted() {
    byte[] keyObject =
        signed(
            KEY,
            keyId(KEY),
            tlv(Ccnx1Types.PAYLOAD_TYPE, new byte[] {Ccnx1Types.KEY}),
            tlv(Ccnx1Types.PAYLOAD, OTHER.publicKey()));

    assertThat(
            run(trusting().anyPolicy(), signed(OTHER, keyId(OTHER), PAYLOAD), keyObject).outcomes())
        .containsExactly("untrusted no-anchor", "valid");
  }

  @Test
  void repeatedMissingAndMisplacedElementsAreMalformedThoughWellSigned() throws IOException {
    byte[] id = keyId(KEY);

    assertThat(outcomeOf(trusting(), signed(KEY, id, PAYLOAD, PAYLOAD)))
        .isEqualTo("malformed unexpected-element");
    assertThat(outcomeOf(trusting(), signed(KEY, id, PAYLOAD, name("/late"))))
        .isEqualTo("malformed unexpected-element");
    assertThat(outcomeOf(trusting(), signed(KEY, concat(id, id), PAYLOAD)))
        .isEqualTo("malformed unexpected-element");
    assertThat(outcomeOf(trusting(), signed(KEY, id, PAYLOAD, new byte[2])))
        .isEqualTo("malformed bad-encoding");
    assertThat(outcomeOf(trusting(), signed(KEY, id, manifestOf(NONE))))
        .isEqualTo("malformed bad-manifest");
    assertThat(outcomeOf(trusting(), packet(FixedHeader.INTEREST, NONE, tlv(Ccnx1Types.INTEREST))))
        .isEqualTo("malformed missing-element");
    assertThat(
            outcomeOf(
                trusting(), signed(KEY, concat(tlv(999, X), id), PAYLOAD, tlv(999), tlv(999))))
        .isEqualTo("valid");
  }

  @Test
  void aRequiredSignatureNeedsAKeyAndSparesReturns() {
    byte[] returned = plainInterest("/org/amy/cmd");
    returned[1] = FixedHeader.RETURN;

    Fixtures.Run run =
        run(
            trusting()
                .requireSigned("ccnx:/org/*/cmd")
                .requireSigned("ccnx:/idle")
                .requireSigned("/open"),
            plainInterest("/org/amy/cmd/1"),
            Ccnx1Signer.crc32c().interest("/org/bob/cmd"),
            SIGNER.interest("/org/amy/cmd"),
            returned,
            plainInterest("/open"));

    assertThat(run.outcomes())
        .containsExactly(
            "invalid signature-required",
            "invalid signature-required",
            "valid",
            "unsigned",
            "unsigned");
    assertThat(run.summary().warnings())
        .contains("--require-signed ccnx:/idle matched no Interest")
        .noneMatch(line -> line.contains("cmd"));
  }

  @Test
  void packetsInsideAPayloadGetNoRecordsOnceALateStreamIsInStep() {
    byte[] inner = SIGNER.object("/inner", new byte[3000]);
    byte[] outer = SIGNER.object("/outer", Arrays.copyOf(inner, 200));
    byte[] stream = concat(new byte[50], outer, outer, outer, outer, outer, outer);

    assertThat(run(trusting(), Frames.pcap(Frames.segment(9896, 0, 0, stream))).verdicts())
        .isEqualTo(Collections.nCopies(6, "ccnx:/outer valid"));
  }

  @Test
  void siteRulesMatchTypedSegments() {
    Ccnx1Signer checksum = Ccnx1Signer.crc32c();

    Fixtures.Run run =
        run(
            trusting()
                .option("accept", "digest=ccnx:/a/5=%01")
                .option("distrust", file(KEY.publicKey()).toString()),
            checksum.chunk("/a", 1, 1, X),
            checksum.object("/a/5%3D%01", X),
            SIGNER.object("/a", X));

    assertThat(run.records()).extracting(Result::accepted).containsExactly(true, false, false);
    assertThat(run.outcomes()).endsWith("untrusted distrusted");
  }

  @ParameterizedTest
  @ValueSource(ints = {9695, 9896, 4444})
  void aStreamGivesTheSameRecordsHoweverItIsCutAndBesideOtherFormats(int port) {
    byte[] old = CcnxSigner.of(KEY).object("/old", X);
    byte[] stream =
        concat(
            SIGNER.object("/a", X),
            plainInterest("/b"),
            old,
            SIGNER.object("/c", plainInterest("/inside")));
    for (int size : new int[] {1, 7, 300, stream.length}) {
      List<byte[]> frames = new ArrayList<>(List.of(Frames.segment(port, -1, Frames.SYN, NONE)));
      for (int at = 0; at < stream.length; at += size) {
        frames.add(
            Frames.segment(
                port, at, 0, Arrays.copyOfRange(stream, at, Math.min(stream.length, at + size))));
      }

      assertThat(run(trusting(), Frames.pcap(frames)).verdicts())
          .containsExactly("ccnx:/a valid", "ccnx:/b unsigned", "ccnx:/old valid", "ccnx:/c valid");
    }
  }
}
