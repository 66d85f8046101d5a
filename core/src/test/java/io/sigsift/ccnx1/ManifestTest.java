package io.sigsift.ccnx1;

import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.run;
import static io.sigsift.ccnx1.Packets.KEY;
import static io.sigsift.ccnx1.Packets.OTHER;
import static io.sigsift.ccnx1.Packets.SIGNER;
import static io.sigsift.ccnx1.Packets.data;
import static io.sigsift.ccnx1.Packets.hashOf;
import static io.sigsift.ccnx1.Packets.keyId;
import static io.sigsift.ccnx1.Packets.manifest;
import static io.sigsift.ccnx1.Packets.manifestOf;
import static io.sigsift.ccnx1.Packets.name;
import static io.sigsift.ccnx1.Packets.object;
import static io.sigsift.ccnx1.Packets.packet;
import static io.sigsift.ccnx1.Packets.root;
import static io.sigsift.ccnx1.Packets.signed;
import static io.sigsift.ccnx1.Packets.tlv;
import static io.sigsift.ccnx1.Packets.trusting;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Input;
import io.sigsift.Packet;
import io.sigsift.Result;
import io.sigsift.Session;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.ccnx1.packet.Ccnx1Types;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ManifestTest {
  private static final byte[] LEAF = data("leaf");
  private static final byte[] INNER = manifest(LEAF);
  private static final byte[] TOP = root(KEY, "/org/file", INNER);

  private static List<String> oneByOne(Session session, byte[]... packets) {
    return session.verifyAll(Stream.of(packets).map(Packet::of).toList()).stream()
        .map(Fixtures::outcome)
        .toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7})
  void aTreeIsValidInAnyOrderAndAForgeryAmongItIsNot(int threads) {
    List<byte[]> packets = new ArrayList<>();
    SIGNER.tree(
        "/org/file",
        IntStream.range(0, 1500).mapToObj(i -> bytes("chunk " + i)).toList(),
        7,
        packets::add);
    byte[] forged = data("forged");
    packets.add(forged);
    Collections.shuffle(packets, new Random(threads));

    assertThat(run(trusting().threads(threads), packets.toArray(byte[][]::new)).outcomes())
        .isEqualTo(
            packets.stream().map(packet -> packet == forged ? "unsigned" : "valid").toList());
  }

  @Test
  void onlyAValidRootReachesAnything() {
    for (byte[] root :
        List.of(
            root(OTHER, "/org/file", INNER),
            flip(TOP, -1),
            manifest(INNER),
            signed(KEY, keyId(KEY), tlv(Ccnx1Types.PAYLOAD, hashOf(INNER))))) {
      assertThat(run(trusting(), INNER, LEAF, root).outcomes()).startsWith("unsigned", "unsigned");
    }
    assertThat(
            run(trusting().option("distrust", file(KEY.publicKey()).toString()), TOP, INNER, LEAF)
                .outcomes())
        .containsExactly("untrusted distrusted", "unsigned", "unsigned");
  }

  @Test
  void aSignedManifestStandsOrFallsByItsOwnSignature() {
    byte[] theirs = root(OTHER, "/org/part", LEAF);

    assertThat(run(trusting(), root(KEY, "/org/file", theirs), theirs, LEAF).outcomes())
        .containsExactly("valid", "no-key unknown-key", "unsigned");
  }

  @Test
  void aPointerOfAnotherHashIsNotTakenForASha256() {
    byte[] node =
        tlv(
            Ccnx1Types.NODE,
            tlv(
                Ccnx1Types.HASH_GROUP,
                tlv(Ccnx1Types.POINTERS, tlv(Ccnx1Types.SHA512, hashOf(LEAF)))));

    assertThat(run(trusting(), signed(KEY, keyId(KEY), manifestOf(node)), LEAF).outcomes())
        .containsExactly("valid", "unsigned");
  }

  @Test
  void aRootForOnePrefixVouchesForNoNameOutsideIt() {
    byte[] inside = object(name("/lab/a"));
    byte[] outside = object(name("/org/a"));
    byte[] both = manifest(LEAF, inside, outside);
    byte[] theirs = root(OTHER, "/lab/file", both);
    Supplier<Verifier.Builder> options =
        () -> trusting().option("trust-for", "ccnx:/lab=" + file(OTHER.publicKey()));

    assertThat(run(options.get(), theirs, both, LEAF, inside, outside).outcomes())
        .containsExactly("valid", "valid", "valid", "valid", "unsigned");
    assertThat(run(options.get(), root(OTHER, "/org/file", LEAF), LEAF).outcomes())
        .containsExactly("untrusted anchor-for-other-names", "unsigned");
    assertThat(run(options.get(), theirs, both, outside, root(KEY, "/org/file", both)).outcomes())
        .containsOnly("valid");
  }

  @Test
  void liveAnObjectCountsFromItsManifestsArrival() throws IOException {
    try (Session session = trusting().build().open()) {
      Result early = session.verify(Packet.of(LEAF));
      assertThat(session.hasNewKeysFor(early)).isFalse();

      assertThat(oneByOne(session, INNER, LEAF, TOP, LEAF, INNER))
          .containsExactly("unsigned", "unsigned", "valid", "valid", "valid");
      assertThat(session.hasNewKeysFor(early)).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({"3600,valid", "0,unsigned"})
  void followingWaitsForTheRootForAsLongAsItMay(int seconds, String verdict) throws IOException {
    List<String> outcomes = new ArrayList<>();
    try (Session session = trusting().build().open()) {
      session.follow(
          Input.files(file(LEAF, INNER, TOP)),
          Duration.ofSeconds(seconds),
          result -> outcomes.add(Fixtures.outcome(result)));
    }

    assertThat(outcomes).containsExactly(verdict, verdict, "valid");
  }

  @Test
  void aReloadKeepsATransferGoingOnlyWhileItsRootIsTrusted() throws IOException {
    try (Session session = trusting().build().open()) {
      oneByOne(session, TOP, INNER);

      session.reload(trusting().build());
      assertThat(oneByOne(session, LEAF)).containsExactly("valid");
      session.reload(Verifier.builder().trust(file(OTHER.publicKey())).build());
      assertThat(oneByOne(session, LEAF)).containsExactly("unsigned");
    }
  }

  @Test
  void oneLinksRootVouchesForNothingOnALinkThatDoesNotTrustIt() throws IOException {
    Verifier other = Verifier.builder().trust(file(OTHER.publicKey())).build();
    try (Session session = trusting().build().open(Map.of("other", other))) {
      oneByOne(session, TOP, INNER);

      assertThat(session.verify(Packet.of(LEAF).from("other")).verdict())
          .isEqualTo(Verdict.UNSIGNED);
      assertThat(session.verify(Packet.of(LEAF)).verdict()).isEqualTo(Verdict.VALID);
    }
  }

  @Test
  void manifestsCanGoToAnotherMachineAsCertificatesDo() throws IOException {
    Verifier verifier = trusting().build();
    List<byte[]> manifests = verifier.certificatesIn(Input.files(file(INNER, LEAF, TOP)).get(0));

    try (Session session = verifier.withCertificates(manifests).open()) {
      assertThat(manifests).hasSize(2);
      assertThat(oneByOne(session, LEAF)).containsExactly("valid");
    }
  }

  @Test
  void aDeepTreeThatRepeatsItsPartsIsExplainedFromItsRoot() throws IOException {
    List<byte[]> upwards = new ArrayList<>(List.of(LEAF));
    for (int i = 0; i < 20_000; i++) {
      upwards.add(manifest(upwards.get(i), upwards.get(i)));
    }
    upwards.add(root(KEY, "/org/deep", upwards.get(20_000)));
    List<Result> records = new ArrayList<>();
    try (Session session = trusting().build().open()) {
      session.keepPackets(result -> result.frame() == 1);

      assertThat(
              session
                  .verify(Input.files(file(upwards.toArray(byte[][]::new))), records::add)
                  .exitStatus())
          .isZero();
      assertThat(String.join("\n", session.explain(records.get(0))))
          .containsSubsequence(
              "ccnx:/org/deep",
              "root ",
              "frame 20002",
              "19969 more",
              HexFormat.of().formatHex(hashOf(upwards.get(1))),
              "Verdict: valid");
    }
  }
}
