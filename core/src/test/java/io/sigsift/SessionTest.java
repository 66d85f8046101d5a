package io.sigsift;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.ROOT_NAME;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.certify;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.outcome;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.travelled;
import static io.sigsift.Fixtures.trustingRoot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.Session.Mode;
import io.sigsift.pipeline.Observed;
import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.NdnSigner;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SessionTest {
  private static final String AMY = "/org/amy/KEY/1";
  private static final NdnSigner BY_AMY = NdnSigner.of(key(1), AMY);
  private static final byte[] X = new byte[1];
  private static final byte[] NOTE = BY_AMY.data("/org/amy/note", X);
  private static final byte[] CERTIFICATE = certify(ROOT, AMY, key(1));
  private static final byte[] GOOD = ROOT.data("/good", X);
  private static final byte[] COMMAND =
      ROOT.interest("/open", X, InterestFields.none().withTime(NOW));

  private static Session open(Mode... modes) throws IOException {
    return trustingRoot().build().open(modes);
  }

  private static String outcomeOf(Session session, byte[] packet) {
    return outcome(session.verify(Packet.of(packet)));
  }

  private static List<String> outcomesOf(Session session, List<Input> inputs) throws IOException {
    List<String> outcomes = new ArrayList<>();
    session.verify(inputs, result -> outcomes.add(outcome(result)));
    return outcomes;
  }

  @Test
  void aStreamOrChannelIsSearchedForLateKeysAndLeftOpen() throws IOException {
    byte[] both = concat(NOTE, CERTIFICATE);
    try (FileChannel channel = FileChannel.open(file(both));
        Input fromChannel = Input.of("channel", channel);
        Input fromStream = Input.of("stream", new ByteArrayInputStream(both))) {
      for (Input input :
          List.of(
              fromChannel, fromStream, Input.of("again", () -> new ByteArrayInputStream(both)))) {
        assertThat(outcomesOf(open(), List.of(input)))
            .as(input.label())
            .containsExactly("valid", "valid");
      }
      assertThat(channel.isOpen()).isTrue();
    }
    assertThat(
            outcomesOf(
                open(), List.of(Input.of("once", new ByteArrayInputStream(both)).withoutKeys())))
        .containsExactly("no-key unknown-key", "valid");
  }

  @Test
  void theKeysOfAFileCountLaterThoughNoVerdictNeededThemAndItIsGone() throws IOException {
    Path first =
        file(ROOT.data("/a", new byte[3 << 20]), ROOT.data("/b", new byte[3 << 20]), CERTIFICATE);
    try (Session session = open()) {
      outcomesOf(session, Input.files(first));
      Files.delete(first);

      assertThat(outcomeOf(session, NOTE)).isEqualTo("valid");
      assertThat(outcomesOf(session, Input.files(file(NOTE)))).containsExactly("valid");
    }
  }

  @Test
  void withLazyKeysALaterCallStillFindsThem() throws IOException {
    try (Session session = open(Mode.LAZY_KEYS)) {
      outcomesOf(
          session,
          Input.files(
              file(
                  ROOT.data("/a", new byte[3 << 20]),
                  ROOT.data("/b", new byte[3 << 20]),
                  CERTIFICATE)));

      assertThat(outcomeOf(session, NOTE)).isEqualTo("valid");
    }
  }

  @Test
  void aSecondCaptureIsNoCopyFromAnotherInterface() throws IOException {
    ByteOrder order = ByteOrder.LITTLE_ENDIAN;
    byte[] link = Frames.description(order, 1, 3);
    byte[] frame =
        Frames.datagram(ROOT.interest("/open", X, InterestFields.none().withSequenceNumber(1)));
    Path capture =
        file(
            Frames.section(order),
            link,
            link,
            Frames.enhanced(order, 0, 1, frame),
            Frames.enhanced(order, 1, 2, frame));
    try (Session session = open()) {
      assertThat(outcomesOf(session, Input.files(capture))).containsExactly("valid", "valid");
      assertThat(outcomesOf(session, Input.files(capture)))
          .hasSize(2)
          .containsOnly("replayed stale-sequence-number");
    }
  }

  @Test
  void aSinkThatWantsNoPassingRecordsStillGetsEveryProblem() throws IOException {
    List<String> outcomes = new ArrayList<>();
    ResultSink problems =
        new ResultSink() {
          @Override
          public void accept(Result result) {
            outcomes.add(outcome(result));
          }

          @Override
          public boolean wantsPassing(String algorithm, String key) {
            return false;
          }
        };

    Summary summary =
        open()
            .verify(
                Input.files(
                    file(GOOD, flip(GOOD, -1), NdnSigner.digest().data("/d", X), COMMAND, COMMAND)),
                problems);

    assertThat(outcomes)
        .containsExactly("invalid bad-signature", "digest", "valid", "replayed stale-timestamp");
    assertThat(summary.count(Verdict.VALID)).isEqualTo(2);
  }

  @Test
  void aPacketIsReadWhereItLiesInAnyBuffer() throws IOException {
    ByteBuffer heap =
        ByteBuffer.wrap(concat(new byte[9], GOOD, new byte[3]))
            .slice(2, GOOD.length + 8)
            .position(7)
            .limit(7 + GOOD.length);
    ByteBuffer direct =
        ByteBuffer.allocateDirect(GOOD.length + 1).put((byte) 0).put(GOOD).position(1);
    try (Session session = open()) {
      assertThat(
              Stream.of(heap, heap.asReadOnlyBuffer(), direct)
                  .map(buffer -> outcome(session.verify(Packet.of(buffer)))))
          .containsOnly("valid");
      assertThat(List.of(heap.position(), direct.position())).containsExactly(7, 1);

      Packet pointing = Packet.of(heap);
      heap.put(heap.limit() - 1, (byte) ~GOOD[GOOD.length - 1]);
      assertThat(session.verify(pointing).verdict())
          .as("it was not copied")
          .isEqualTo(Verdict.INVALID);
    }
  }

  @Test
  void aPacketIsJudgedAtItsOwnTimeAndReceiver() throws IOException {
    InetSocketAddress socket =
        new InetSocketAddress(InetAddress.getByAddress(new byte[] {(byte) 192, 0, 2, 1}), 6363);
    try (Session session = open()) {
      session.verify(Packet.of(CERTIFICATE));
      Result late =
          session.verify(Packet.of(NOTE).at(NOW.plusSeconds(90_000)).to(socket).from("face"));

      assertThat(outcome(late)).isEqualTo("untrusted certificate-expired");
      assertThat(List.of(late.input(), late.time().orElseThrow(), late.destination().orElseThrow()))
          .containsExactly("face", NOW.plusSeconds(90_000), "192.0.2.1:6363");
      assertThat(session.verify(Packet.of(NOTE)).time()).isEmpty();
      Packet command = Packet.of(COMMAND);
      assertThat(
              session.verifyAll(
                  List.of(
                      command,
                      command.to(0),
                      command.to(socket),
                      command.to(0),
                      command.to(socket),
                      command)))
          .extracting(Result::passes)
          .containsExactly(true, true, true, false, false, false);
      assertThat(outcome(session.verify(Packet.of(GOOD).damaged(Reason.LOST_FRAGMENT))))
          .isEqualTo("incomplete lost-fragment");
    }
  }

  @Property(seed = "16", tries = 10)
  void aBatchAndARingGiveWhatSingleCallsDo(@ForAll long seed, @ForAll boolean carried)
      throws IOException {
    List<byte[]> pool =
        List.of(
            NOTE,
            GOOD,
            CERTIFICATE,
            COMMAND,
            flip(GOOD, -1),
            new byte[0],
            bytes("{}"),
            ROOT.data("/outer", concat(GOOD, NOTE, flip(GOOD, -1))),
            ROOT.data("/many", concat(Collections.nCopies(300, GOOD).toArray(byte[][]::new))),
            ROOT.data("/large", new byte[300_000]),
            CcnxSigner.of(ROOT_KEY).object("/c", X),
            DsseSigner.of(ROOT_KEY).envelope("a/b", X));
    List<Packet> packets =
        new Random(seed).ints(400, 0, pool.size()).mapToObj(i -> Packet.of(pool.get(i))).toList();
    Verifier verifier = trustingRoot().checkCarried(carried).cacheSize(64).build();
    Session single = verifier.open();
    List<String> expected = packets.stream().map(single::verify).map(Result::toString).toList();
    List<Result> ringed = new ArrayList<>();

    try (Session session = verifier.open()) {
      packets.forEach(session.openRing(ringed::add)::queue);
    }

    assertThat(verifier.open().verifyAll(packets)).map(Result::toString).isEqualTo(expected);
    assertThat(ringed).map(Result::toString).isEqualTo(expected);
  }

  @Test
  void aBatchReachesTheEngineInOneCall() {
    List<Integer> calls = new ArrayList<>();
    NdnSigner signer = NdnSigner.byKeyDigest(ROOT_KEY);

    Observed.with(ROOT_KEY, calls::add)
        .open()
        .verifyAll(
            IntStream.range(0, 64).mapToObj(i -> Packet.of(signer.data("/" + i, X))).toList());

    assertThat(calls).containsExactly(64);
  }

  @Test
  void aFailureIsExplainedAsItWasJudgedEvenAfterItsBufferAndTheKeysHaveChanged()
      throws IOException {
    byte[] buffer = NOTE.clone();
    try (Session session = open()) {
      Result unknown = session.verify(Packet.of(buffer));
      Arrays.fill(buffer, (byte) 0);
      Result good = session.verify(Packet.of(CERTIFICATE));
      session.reload(trustingRoot().trust(AMY, key(1).publicKey()).build());

      assertThat(String.join("\n", session.explain(unknown)))
          .containsSubsequence("/org/amy/note", "Key " + AMY, "not found", "Verdict: no-key");
      assertThatThrownBy(() -> session.explain(good)).hasMessageContaining("keepPackets");
    }
  }

  @Test
  void itNamesTheMissingCertificatesUntilTheyHaveCome() throws IOException {
    NdnSigner site = NdnSigner.of(key(2), "/org/KEY/site");
    try (Session session = open()) {
      Result result = session.verify(Packet.of(NOTE));
      assertThat(session.missingCertificates(result))
          .extracting(MissingCertificate::name)
          .containsExactly(AMY);

      session.verify(Packet.of(certify(site, AMY, key(1))));
      assertThat(session.missingCertificates(result))
          .extracting(MissingCertificate::name)
          .contains("/org/KEY/site");
      assertThat(session.hasNewKeysFor(result)).isFalse();

      session.verify(Packet.of(certify(ROOT, "/org/KEY/site", key(2))));
      assertThat(session.hasNewKeysFor(result)).isTrue();
      assertThat(session.missingCertificates(result)).isEmpty();
      assertThat(session.missingCertificates(session.verify(Packet.of(flip(GOOD, -1))))).isEmpty();
    }
  }

  @Test
  void keysComeWithTheirChainsAndCertificates() throws IOException {
    try (Session session = open()) {
      session.verify(Packet.of(CERTIFICATE));
      KeyEntry amy = session.keys(NOW).get(1);
      CertificateEntry certificate = amy.certificates().get(0);

      assertThat(amy).hasToString(AMY + "  P-256, trusted");
      assertThat(amy.issuer().orElseThrow().isAnchor()).isTrue();
      assertThat(session.verify(Packet.of(NOTE)).signer()).contains(amy.digest());
      assertThat(certificate.notAfter()).contains(NOW.plusSeconds(86_400));
      assertThat(Stream.of(NOW, Instant.EPOCH).map(certificate::isValidAt))
          .containsExactly(true, false);
      assertThat(session.keys(NOW.plusSeconds(90_000)).get(1).whyUntrusted())
          .contains(Reason.CERTIFICATE_EXPIRED);
      assertThat(run(trustingRoot().certificates(certificate.fileBytes()), NOTE).outcomes())
          .containsExactly("valid");
    }
  }

  @Test
  void aReloadKeepsCertificatesAndReplayStateButNoTrust() throws IOException {
    try (Session session = open()) {
      session.verifyAll(List.of(Packet.of(CERTIFICATE), Packet.of(COMMAND)));

      session.reload(Verifier.builder().at(NOW).build());
      assertThat(outcomeOf(session, NOTE)).startsWith("untrusted");
      session.reload(trustingRoot().build());

      assertThat(outcomeOf(session, NOTE)).isEqualTo("valid");
      assertThat(outcomeOf(session, COMMAND)).startsWith("replayed");
      assertThatThrownBy(() -> session.reload(trustingRoot().replay(ReplayScope.GLOBAL).build()))
          .hasMessageContaining("replay options");
    }
  }

  @Test
  void aReloadDropsTheCertificatesThatOnlyTheOldOptionsGave() throws IOException {
    try (Session session = trustingRoot().certificates(CERTIFICATE).build().open()) {
      session.reload(trustingRoot().build());

      assertThat(outcomeOf(session, NOTE)).startsWith("no-key");
      session.verify(Packet.of(CERTIFICATE));
      session.reload(trustingRoot().certificates(CERTIFICATE).build());
      session.reload(trustingRoot().build());
      assertThat(outcomeOf(session, NOTE)).isEqualTo("valid");
    }
  }

  @Test
  void noCertificateIsLostToReloadsOnAnotherThread() throws Exception {
    Verifier verifier = trustingRoot().cacheSize(4).build();
    List<Packet> certificates =
        IntStream.range(0, 300)
            .mapToObj(i -> Packet.of(certify(ROOT, "/org/" + i + "/KEY/1", ROOT_KEY)))
            .toList();
    try (Session session = verifier.open()) {
      CompletableFuture<Void> learning =
          CompletableFuture.runAsync(() -> certificates.forEach(session::verify));
      for (int reloads = 0; reloads < 500 && !learning.isDone(); reloads++) {
        session.reload(verifier);
      }
      learning.get();

      assertThat(session.keys(NOW)).hasSize(1 + certificates.size());
    }
  }

  @Test
  void deferredReplayRulesFollowTheCallersOrderEvenOnAnotherMachine() throws Exception {
    Packet later =
        Packet.of(ROOT.interest("/open", X, InterestFields.none().withTime(NOW.plusSeconds(1))));
    List<Result> results =
        open(Mode.DEFERRED_REPLAY)
            .verifyAll(List.of(later, Packet.of(COMMAND), later, later.to(1), Packet.of(GOOD)));
    Session other = open();

    assertThat(results)
        .extracting(Result::passes)
        .containsExactly(false, false, false, false, true);
    assertThat(results.stream().map(Result::replayScope).distinct()).hasSize(3);
    assertThat(Stream.of(1, 0, 2, 3, 4).map(i -> other.applyReplayRules(travelled(results.get(i)))))
        .extracting(result -> outcome(result) + " " + result.passes())
        .containsExactly(
            "valid true",
            "valid true",
            "replayed stale-timestamp false",
            "valid true",
            "valid true");
  }

  @Test
  void aReplayedCarrierAnswersBeforeTheDataInIt() throws IOException {
    Packet carrier =
        Packet.of(ROOT.interest("/open", flip(GOOD, -1), InterestFields.none().withTime(NOW)));
    for (Mode mode : List.of(Mode.DEFERRED_REPLAY, Mode.LAZY_KEYS)) {
      Session session = trustingRoot().checkCarried(true).build().open(mode);

      assertThat(session.verifyAll(List.of(carrier, carrier)))
          .map(result -> outcome(session.applyReplayRules(result)))
          .containsExactly("invalid bad-signature", "replayed stale-timestamp");
    }
  }

  @Test
  void afterARestartNothingOlderPasses() throws IOException {
    byte[] command =
        ROOT.interest("/open", X, InterestFields.none().withTime(Instant.now().minusSeconds(1)));
    Verifier verifier = Verifier.builder().trust(ROOT_NAME, ROOT_KEY.publicKey()).build();

    assertThat(outcomeOf(verifier.open(Mode.RESTARTED), command))
        .isEqualTo("replayed before-start");
    assertThat(outcomeOf(verifier.open(), command)).isEqualTo("valid");
    Session unfixed = open(Mode.RESTARTED);
    unfixed.reload(verifier);
    assertThat(outcomeOf(unfixed, command)).isEqualTo("replayed before-start");
  }

  @Test
  void countersAddUpAcrossCallsAndReloads() throws IOException {
    try (Session session = open()) {
      outcomesOf(session, Input.files(file(GOOD, GOOD)));
      session.reload(trustingRoot().build());
      session.verify(Packet.of(GOOD));
      Counters counters = session.counters();

      assertThat(List.of(counters.bytesRead(), counters.verifications(), counters.cacheHits()))
          .containsExactly(2L * GOOD.length, 2L, 1L);
    }
  }

  @Test
  void aStoppedRunDoesNotPassAndAClosedSessionRefuses() throws IOException {
    Session session = open();
    session.stop();
    Summary summary = session.verify(Input.files(file(GOOD)), result -> {});
    session.close();

    assertThat(summary.unchecked()).containsExactly("the run was interrupted");
    assertThatThrownBy(() -> session.verify(Packet.of(GOOD))).hasMessageContaining("closed");
  }
}
