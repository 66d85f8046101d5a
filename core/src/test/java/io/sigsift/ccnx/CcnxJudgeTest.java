package io.sigsift.ccnx;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.indexOf;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import io.sigsift.Verifier;
import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.provider.Signing;
import io.sigsift.knowledge.Formats;
import io.sigsift.ledger.Coverage;
import io.sigsift.message.PacketSink;
import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CcnxJudgeTest {
  private static final CcnxSigner TRUSTED = CcnxSigner.of(ROOT_KEY).withTime(NOW);
  private static final CcnxSigner OTHER = CcnxSigner.of(key(1)).withTime(NOW);
  private static final byte[] X = bytes("x");
  private static final byte[] INTEREST =
      new CcnbWriter()
          .open(Tags.INTEREST)
          .name("/a/...")
          .text(Tags.SCOPE, "2")
          .close()
          .toByteArray();

  @ParameterizedTest
  @CsvSource({
    "RSA,SHA-256",
    "RSA,SHA-384",
    "RSA,SHA-512",
    "RSA,SHA-1",
    "EC,SHA-256",
    "EC,SHA-512",
    "EC,SHA-1",
    "DSA,SHA-256"
  })
  void verifiesEachKeyTypeAndDigest(String type, String digest) throws Exception {
    SigningKey key = SigningKey.of(KeyPairGenerator.getInstance(type).generateKeyPair());
    byte[] object = CcnxSigner.of(key).withDigest(digest).object("/a", X);

    assertThat(
            run(Verifier.builder().trust(file(key.publicKey())), object, flip(object, -3))
                .outcomes())
        .containsExactly(
            digest.equals("SHA-1") ? "valid weak-sha1" : "valid", "invalid bad-signature");
  }

  @Test
  void findsAnHmacSecretByItsDigest() {
    assertThat(
            run(
                    trustingRoot().hmac("/label", file(X)),
                    CcnxSigner.of(SigningKey.hmac(X)).object("/a", X))
                .outcomes())
        .containsExactly("valid");
  }

  @Test
  void refusesSha1InSignaturesTreesAndChains() {
    byte[] leaf = TRUSTED.withTreeDigest("SHA-1").batch(List.of("/a", "/b"), List.of(X, X)).get(0);

    assertThat(
            run(
                    trustingRoot().anyPolicy().refuseSha1(),
                    leaf,
                    TRUSTED.withDigest("SHA-1").keyObject("/k", key(1).publicKey()),
                    OTHER.object("/a", X))
                .outcomes())
        .containsExactly(
            "untrusted sha1-refused", "untrusted sha1-refused", "untrusted issuer-not-allowed");
  }

  @Test
  void aCarriedKeyProvesNoMoreThanUntrusted() {
    assertThat(run(trustingRoot(), OTHER.withKeyName("/k").object("/a", X)).outcomes())
        .containsExactly("no-key unknown-key");
    assertThat(
            run(
                    trustingRoot().anyPolicy(),
                    OTHER.object("/a", X),
                    OTHER.withEmbeddedKey().object("/b", X))
                .outcomes())
        .containsOnly("untrusted no-anchor");
  }

  @Test
  void anEmbeddedKeyMustBeThePublishers() {
    byte[] object = OTHER.withEmbeddedKey().object("/a", X);

    assertThat(
            run(trustingRoot(), flip(object, indexOf(object, Hash.SHA256.of(key(1).publicKey()))))
                .outcomes())
        .containsExactly("invalid wrong-embedded-key");
  }

  @Test
  void keyObjectsFormChainsOnlyUnderAny() {
    byte[][] packets = {OTHER.object("/a", X), TRUSTED.keyObject("/k", key(1).publicKey())};

    assertThat(run(trustingRoot(), packets).outcomes())
        .containsExactly("untrusted issuer-not-allowed", "valid");
    assertThat(run(trustingRoot().anyPolicy(), packets).outcomes())
        .containsExactly("valid", "valid");
  }

  @Test
  void aKeyObjectThatDoesNotVerifyIsNoLinkEvenRightAfterAGoodOne() {
    byte[] good = TRUSTED.keyObject("/k", key(2).publicKey());
    byte[] signed = TRUSTED.withDigest("SHA-1").keyObject("/forged", key(1).publicKey());
    byte[] unknownDigest = signed.clone();
    unknownDigest[indexOf(signed, bytes("1.3.14"))] = '9';

    for (byte[] forged : List.of(flip(signed, indexOf(signed, bytes("forged"))), unknownDigest)) {
      assertThat(run(trustingRoot().anyPolicy(), OTHER.object("/a", X), good, forged).outcomes())
          .startsWith("untrusted bad-certificate", "valid");
    }
  }

  @Test
  void aKeyObjectInATreeIsALinkOnlyIfItsOwnLeafLeadsToTheRoot() {
    byte[] honest = signedPortionOf(TRUSTED.keyObject("/k", key(2).publicKey()));
    byte[] forged = signedPortionOf(TRUSTED.keyObject("/k", key(1).publicKey()));
    MerkleTree tree = new MerkleTree(Hash.SHA256, List.of(honest, X));
    byte[] signature =
        new CcnbWriter()
            .open(Tags.SIGNATURE)
            .blob(Tags.WITNESS, tree.witness(0))
            .blob(Tags.SIGNATURE_BITS, signatureOn(tree.root()))
            .close()
            .toByteArray();
    UnaryOperator<byte[]> leaf =
        portion ->
            new CcnbWriter()
                .open(Tags.CONTENT_OBJECT)
                .encoded(signature)
                .encoded(portion)
                .close()
                .toByteArray();

    assertThat(
            run(
                    trustingRoot().anyPolicy(),
                    CcnxSigner.of(key(2)).object("/a", X),
                    OTHER.object("/b", X),
                    leaf.apply(honest),
                    leaf.apply(forged))
                .outcomes())
        .containsExactly("valid", "untrusted bad-certificate", "valid", "invalid bad-signature");
  }

  private static byte[] signedPortionOf(byte[] object) {
    CcnxMessage message = new CcnxMessage();
    assertThat(message.decode(object, 0, object.length)).isNull();
    return message.copy(message.signed);
  }

  private static byte[] signatureOn(byte[] root) {
    try {
      return Signing.sign(
          Signing.privateKey(KeyType.EC, ROOT_KEY.privateKey()),
          256,
          Scheme.ECDSA,
          Hash.SHA256,
          root);
    } catch (GeneralSecurityException e) {
      throw new AssertionError(e);
    }
  }

  @Test
  void readsSeveralPacketsToADatagramBesideNdn() {
    byte[] sequenceNumber = new CcnbWriter().blob(Tags.SEQUENCE_NUMBER, new byte[2]).toByteArray();
    byte[] wrapped =
        new CcnbWriter()
            .open(Tags.PROTOCOL_DATA_UNIT)
            .encoded(INTEREST)
            .encoded(INTEREST)
            .close()
            .toByteArray();
    Fixtures.Run run =
        run(
            trustingRoot(),
            Frames.pcap(
                Frames.datagram(
                    2, 9695, concat(INTEREST, TRUSTED.object("/%00", X), sequenceNumber)),
                Frames.datagram(2, 9695, new byte[1]),
                Frames.datagram(ROOT.data("/n", X)),
                Frames.datagram(2, 1234, wrapped)));

    assertThat(run.records())
        .extracting(record -> record.frame() + " " + record.name().orElseThrow())
        .containsExactly("1 ccnx:/a/...", "1 ccnx:/%00", "3 /n", "4 ccnx:/a/...", "4 ccnx:/a/...");
    assertThat(run.summary().passed()).isTrue();
  }

  @Test
  void deepNestingIsOneMalformedRecord() {
    CcnbWriter deep = new CcnbWriter().open(Tags.INTEREST).name("/a");
    IntStream.range(0, 1_000_000).forEach(i -> deep.open(Tags.NAME));

    assertThat(run(trustingRoot(), deep.toByteArray(), new byte[1_000_001], INTEREST).outcomes())
        .containsExactly("malformed bad-encoding", "unsigned");
  }

  @Test
  void buildsTheSameWitnessesAsTheReferenceDidInTheSample() throws IOException {
    Map<Bytes, TreeMap<Integer, CcnxMessage>> trees = new HashMap<>();
    PacketSink sink =
        (origin, tag, damage, bytes, from, to) -> {
          SignedObject object = new SignedObject();
          if (object.message.decode(Arrays.copyOfRange(bytes, from, to), 0, to - from) == null
              && object.isLeaf()
              && object.readSignature() == null) {
            trees
                .computeIfAbsent(
                    Bytes.wrap(object.message.copy(object.message.signatureBits)),
                    signature -> new TreeMap<>())
                .put(object.witness.node, object.message);
          }
        };
    try (InputStream in =
        Files.newInputStream(Path.of("../datasets/samples/ccnx-udp/traffic.pcap"))) {
      Formats.STANDARD.reader(sink, new Coverage()).read("", in);
    }
    // The tree of three has the planted fault.
    trees
        .values()
        .removeIf(
            leaves ->
                leaves.size() == 3
                    || leaves.firstKey() != leaves.size()
                    || leaves.lastKey() != 2 * leaves.size() - 1);

    assertThat(trees.values())
        .isNotEmpty()
        .allSatisfy(
            leaves -> {
              MerkleTree tree =
                  new MerkleTree(
                      Hash.SHA256,
                      leaves.values().stream().map(leaf -> leaf.copy(leaf.signed)).toList());
              leaves.forEach(
                  (node, leaf) ->
                      assertThat(tree.witness(node - leaves.size()))
                          .isEqualTo(leaf.copy(leaf.witness)));
            });
  }

  @Test
  void encodesTheSignedRangeAsTheReferenceDoes() {
    byte[] object =
        TRUSTED
            .withTime(Instant.ofEpochSecond(0x6b2914b2L, 500_000_000))
            .object("/a/%00%01", bytes("hi"));

    assertThat(object)
        .endsWith(
            concat(
                Frames.hex("f2 fa8d6100 fa95000100 00 01a2 03e2 0285"),
                Hash.SHA256.of(ROOT_KEY.publicKey()),
                Frames.hex("00 02ba b5 06b2914b2800 00 00 019a 95 6869 00 00")));
  }
}
