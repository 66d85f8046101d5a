package io.sigsift;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.certify;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.outcome;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.NdnSigner;
import io.sigsift.wire.TlvWriter;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SiteRulesTest {
  static final String AMY_NAME = "/org/amy/KEY/1";
  static final NdnSigner AMY = NdnSigner.of(key(1), AMY_NAME);
  static final byte[] OF_AMY = certify(ROOT, AMY_NAME, key(1));
  static final NdnSigner PHONE = NdnSigner.of(key(2), "/org/amy/phone/KEY/2");
  static final byte[] OF_PHONE = certify(AMY, "/org/amy/phone/KEY/2", key(2));
  static final byte[] NOTHING = {};

  static List<String> outcomes(Verifier.Builder options, SiteRules rules, byte[]... packets) {
    return run(options.site(rules), packets).records().stream()
        .map(record -> outcome(record) + (record.accepted() ? ", accepted" : ""))
        .toList();
  }

  static List<String> outcomes(SiteRules rules, byte[]... packets) {
    return outcomes(trustingRoot().certificates(concat(OF_AMY, OF_PHONE)), rules, packets);
  }

  private static byte[] digest(String name) {
    return NdnSigner.digest().data(name, NOTHING);
  }

  private static byte[] command(String name, int second) {
    return AMY.interest(name, NOTHING, InterestFields.fresh().withTime(NOW.plusSeconds(second)));
  }

  @Test
  void acceptsOnlyTheNamedVerdictsUnderThePrefix() {
    Fixtures.Run run =
        run(
            trustingRoot().site(new SiteRules().accept("/org/*/ping", Verdict.DIGEST)),
            digest("/org/amy/ping/1"),
            ROOT.data("/org/amy/ping/2", NOTHING));
    assertThat(run.records()).extracting(Result::accepted).containsExactly(true, false);
    assertThat(run.summary().passed()).isTrue();
    assertThat(run.summary().accepted()).isEqualTo(1);
    assertThat(
            outcomes(
                new SiteRules()
                    .accept("/org/*/ping", Verdict.DIGEST)
                    .accept("ccnx:/", Verdict.DIGEST),
                digest("/org/amy/pings"),
                flip(digest("/org/amy/ping/1"), -1),
                NdnSigner.of(key(9), "/x/KEY/9").data("/org/amy/ping/1", NOTHING)))
        .containsExactly("digest", "invalid bad-digest", "no-key unknown-key");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "valid=/a",
        "invalid=/a",
        "digest,malformed=/a",
        "digest",
        "=/a",
        "digest=",
        "digest=a/b",
        "digest=/a//b",
        "digets=/a",
        "/a=digest"
      })
  void refusesAWrongAcceptance(String rule) {
    assertThatThrownBy(() -> trustingRoot().option("accept", rule).build())
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void acceptsAReplayAlsoWhenTheCallerAppliesTheRules() throws IOException {
    byte[] command = command("/org/amy/lamp", 0);
    SiteRules rules = new SiteRules().accept("/org/amy/lamp", Verdict.REPLAYED);
    assertThat(outcomes(rules, command, command))
        .containsExactly("valid", "replayed stale-timestamp, accepted");

    Session session =
        trustingRoot().certificates(OF_AMY).site(rules).build().open(Session.Mode.DEFERRED_REPLAY);
    session.applyReplayRules(session.verify(Packet.of(command)));
    Result again = session.applyReplayRules(Fixtures.travelled(session.verify(Packet.of(command))));
    assertThat(again.verdict()).isEqualTo(Verdict.REPLAYED);
    assertThat(again.passes()).isTrue();
  }

  @Test
  void anAcceptedReplayDoesNotHideTheForgeryThatItCarries() throws IOException {
    byte[] forged = flip(AMY.data("/org/amy/note", NOTHING), -1);
    byte[] carrier = AMY.interest("/org/amy/lamp", forged, InterestFields.fresh().withTime(NOW));
    Session session =
        trustingRoot()
            .certificates(OF_AMY)
            .checkCarried(true)
            .site(new SiteRules().accept("/", Verdict.REPLAYED))
            .build()
            .open(Session.Mode.DEFERRED_REPLAY);
    for (int i = 0; i < 2; i++) {
      assertThat(session.applyReplayRules(session.verify(Packet.of(carrier))).verdict())
          .isEqualTo(Verdict.INVALID);
    }
  }

  @Test
  void theLongestPrefixGivesThePolicyAndThenTheOneWithFewerStars() {
    SiteRules rules =
        new SiteRules()
            .anyPolicyFor("/pub")
            .defaultPolicyFor("/pub/*/own")
            .anyPolicyFor("/pub/all/own")
            .defaultPolicyFor("/pub/safe/x/y");
    assertThat(
            outcomes(
                rules,
                Stream.of("/pub/x", "/pub/x/own", "/pub/all/own", "/pub/safe/x/y/z", "/public")
                    .map(name -> AMY.data(name, NOTHING))
                    .toArray(byte[][]::new)))
        .map(outcome -> outcome.equals("valid"))
        .containsExactly(true, false, true, false, false);
  }

  @Test
  void aTieIsAWrongCallOnlyIfItCouldMatter() {
    Supplier<SiteRules> tied =
        () -> new SiteRules().anyPolicyFor("/a/*/c").defaultPolicyFor("/a/b/*");
    for (SiteRules wrong :
        List.of(
            tied.get(),
            tied.get().anyPolicyFor("/a/b/c/d"),
            new SiteRules().anyPolicyFor("/a").defaultPolicyFor("/a/"))) {
      assertThatThrownBy(() -> trustingRoot().site(wrong).build())
          .hasMessageContaining("neither wins");
    }
    for (SiteRules sound :
        List.of(
            tied.get().anyPolicyFor("/a/b/c"),
            new SiteRules().anyPolicyFor("/a/*/c").anyPolicyFor("/a/b/*").anyPolicyFor("/a/b/*"),
            new SiteRules()
                .anyPolicyFor("/a/*/c")
                .defaultPolicyFor("/x/b/*")
                .defaultPolicyFor("ccnx:/a/b/*"))) {
      assertThat(outcomes(sound, ROOT.data("/a/b/c", NOTHING))).containsExactly("valid");
    }
  }

  @Test
  void aPolicyFilesAnchorCountsOnlyUnderItsPrefix() {
    NdnSigner plant = NdnSigner.of(key(5), "/plant/KEY/5");
    String policy =
        "rule { id all for data checker { type hierarchical } } trust-anchor { type base64 base64-string \"%s\" }"
            .formatted(Base64.getEncoder().encodeToString(certify(plant, "/plant/KEY/5", key(5))));
    assertThat(
            outcomes(
                new SiteRules().policyFor("/plant/a", file(bytes(policy))),
                plant.data("/plant/a/1", NOTHING),
                plant.data("/plant/b/1", NOTHING),
                ROOT.data("/plant/a/2", NOTHING)))
        .containsExactly("valid", "untrusted anchor-for-other-names", "untrusted name-not-allowed");
  }

  @Test
  void aRootForOnePrefixCannotTakeANameAwayElsewhere() {
    NdnSigner partner = NdnSigner.of(key(5), AMY_NAME);
    assertThat(
            outcomes(
                new SiteRules().trustFor("/org/amy/shared", certify(partner, AMY_NAME, key(5))),
                AMY.data("/org/amy/note", NOTHING),
                partner.data("/org/amy/note", NOTHING),
                partner.data("/org/amy/shared", NOTHING),
                AMY.data("/org/amy/shared", NOTHING)))
        .containsExactly(
            "valid", "untrusted anchor-for-other-names", "valid", "invalid bad-signature");
  }

  @Test
  void ccnxNamesHaveRulesOfTheirOwn() {
    CcnxSigner root = CcnxSigner.of(Fixtures.ROOT_KEY);
    CcnxSigner user = CcnxSigner.of(key(1));
    CcnxSigner guest = CcnxSigner.of(key(2));
    SiteRules rules =
        new SiteRules()
            .anyPolicyFor("ccnx:/open")
            .anyPolicyFor("/shut")
            .trustFor("ccnx:/*/guest", key(2).publicKey())
            .accept("ccnx:/lab", Verdict.UNTRUSTED)
            .distrustName("ccnx:/keys/lost");
    assertThat(
            outcomes(
                rules,
                root.keyObject("/keys/user", key(1).publicKey()),
                root.keyObject("/keys/lost", key(3).publicKey()),
                user.object("/open/1", NOTHING),
                user.object("/shut/1", NOTHING),
                user.object("/lab/1", NOTHING),
                guest.object("/x/guest/1", NOTHING),
                guest.object("/open/1", NOTHING),
                CcnxSigner.of(key(3)).object("/open/1", NOTHING)))
        .containsExactly(
            "valid",
            "valid",
            "valid",
            "untrusted name-not-allowed",
            "untrusted name-not-allowed, accepted",
            "valid",
            "untrusted anchor-for-other-names",
            "untrusted distrusted");
  }

  @Test
  void packetsOutsideTheSpanGetNoRecordButTheirKeysAndReplayStateCount() throws IOException {
    byte[] command = command("/org/amy/lamp", 0);
    byte[] capture =
        Frames.delayed(
            Frames.delayed(
                Frames.pcap(Stream.of(command, command, OF_AMY).map(Frames::datagram).toList()),
                1,
                1000),
            2,
            1000);
    List<Instant> times =
        run(trustingRoot(), capture).records().stream()
            .map(record -> record.time().orElseThrow())
            .toList();
    Verifier.Builder options =
        trustingRoot()
            .gracePeriod(Duration.ofDays(36_500))
            .site(new SiteRules().since(times.get(1)).until(times.get(2)));

    Fixtures.Run run = run(options, capture);
    assertThat(run.outcomes()).containsExactly("replayed stale-timestamp");
    assertThat(run.summary().outsideSpan()).isEqualTo(2);
    assertThat(
            run(trustingRoot().site(new SiteRules().until(times.get(0))), capture)
                .summary()
                .exitStatus())
        .isEqualTo(2);

    List<Result> deferred = new ArrayList<>();
    options
        .build()
        .open(Session.Mode.DEFERRED_REPLAY)
        .verify(Input.files(file(capture)), deferred::add);
    assertThat(deferred).extracting(Result::isInSpan).containsExactly(false, true);
  }

  @Test
  void warnsOfEachRuleThatMatchedNothing() {
    SiteRules rules =
        new SiteRules()
            .accept("/a", Verdict.DIGEST)
            .accept("/a", Verdict.NO_KEY)
            .anyPolicyFor("/org")
            .anyPolicyFor("/b")
            .distrustName("/org/amy")
            .distrustName("/c");
    assertThat(
            run(
                    trustingRoot().option("warn-expiry", "0").site(rules),
                    digest("/a"),
                    OF_AMY,
                    AMY.data("/org/x", NOTHING))
                .summary()
                .warnings())
        .containsExactly(
            "--accept no-key=/a matched nothing",
            "--policy-for /b=any matched nothing",
            "--distrust-name /c matched nothing");
  }

  @Test
  void rulesTravelToAnotherMachineAndComeWithAReload() throws IOException {
    Verifier strict =
        trustingRoot()
            .site(
                new SiteRules()
                    .distrust(file(OF_AMY))
                    .trustFor("/p", file(certify(ROOT, "/p/KEY/5", key(5)))))
            .build();
    Session session = trustingRoot().build().open();
    session.verify(Packet.of(OF_AMY));
    Packet byAmy = Packet.of(AMY.data("/org/amy/1", NOTHING));
    assertThat(session.verify(byAmy).passes()).isTrue();

    session.reload(Fixtures.travelled(strict));
    assertThat(outcome(session.verify(byAmy))).isEqualTo("untrusted distrusted");
    assertThat(
            session
                .verify(Packet.of(NdnSigner.of(key(5), "/p/KEY/5").data("/p/1", NOTHING)))
                .passes())
        .isTrue();
  }

  @Test
  void aChainToARootForOnePrefixIsFetchedAndFound() throws IOException {
    Session session =
        Verifier.builder()
            .at(NOW)
            .site(new SiteRules().trustFor("/org/amy/phone", OF_AMY))
            .build()
            .open();
    Result waiting = session.verify(Packet.of(PHONE.data("/org/amy/phone/1", NOTHING)));
    assertThat(session.missingCertificates(waiting)).hasSize(1);
    session.verify(Packet.of(OF_PHONE));
    assertThat(session.hasNewKeysFor(waiting)).isTrue();
  }

  @Test
  void anAcceptedPacketStillShowsItsTrailer() {
    byte[] padded =
        RawData.withTrailer(AMY.data("/elsewhere", NOTHING), TlvWriter.element(200, new byte[1]));
    assertThat(
            run(
                    trustingRoot().site(new SiteRules().accept("/", Verdict.NO_KEY)),
                    padded,
                    AMY.data("/elsewhere", NOTHING))
                .records())
        .allMatch(Result::accepted)
        .extracting(Result::hasUnsignedTrailer)
        .containsExactly(true, false);
  }
}
