package io.sigsift.ndn.packet;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static io.sigsift.wire.TlvWriter.element;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import io.sigsift.Result;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.crypto.key.Hash;
import io.sigsift.ledger.Limits;
import io.sigsift.sign.NdnSigner;
import io.sigsift.wire.Name;
import io.sigsift.wire.Types;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class CarriedDataTest {
  private static final byte[] GOOD = ROOT.data("/good", new byte[1]);
  private static final byte[] FORGED = flip(ROOT.data("/forged", new byte[1]), -1);

  private static byte[] interest(byte[] parameters) {
    byte[] element = element(Types.APPLICATION_PARAMETERS, parameters);
    byte[] name =
        concat(
            Name.parse("/sync").encoded(),
            element(Types.PARAMETERS_DIGEST, Hash.SHA256.of(element)));
    return element(Types.INTEREST, element(Types.NAME, name), element);
  }

  private static byte[] link(byte[]... fields) {
    return element(Types.LP_PACKET, fields);
  }

  private static List<String> records(byte[]... packets) {
    return run(trustingRoot(), packets).records().stream().map(CarriedDataTest::describe).toList();
  }

  private static String describe(Result record) {
    String line =
        "%d %s %s".formatted(record.frame(), record.name().orElse("?"), record.verdict().code());
    String carried =
        record
            .carrier()
            .map(
                name ->
                    " in "
                        + record.carriedIn().orElseThrow()
                        + " of "
                        + name
                        + " at "
                        + record.depth())
            .orElse("");
    return (line + carried).replaceAll("/params-sha256=\\w+", "");
  }

  @Test
  void eachGetsARecordAfterItsCarrierInWireOrderAndDepthFirst() {
    byte[] outer = ROOT.data("/outer", concat(ROOT.data("/middle", FORGED), GOOD));

    assertThat(
            records(
                link(
                    element(Types.LP_PREFIX_ANNOUNCEMENT, GOOD), element(Types.LP_FRAGMENT, outer)),
                interest(FORGED)))
        .containsExactly(
            "1 /outer valid",
            "1 /good valid in announcement of /outer at 1",
            "1 /middle valid in content of /outer at 1",
            "1 /forged invalid in content of /middle at 2",
            "1 /good valid in content of /outer at 1",
            "2 /sync unsigned",
            "2 /forged invalid in parameters of /sync at 1");
  }

  @Test
  void onlyAWholeValueOfSignedDataIsCarried() {
    byte[] stripped = element(Types.DATA, element(Types.NAME));
    for (byte[] content :
        List.of(
            concat(FORGED, new byte[1]),
            Arrays.copyOf(FORGED, FORGED.length - 1),
            concat(FORGED, stripped),
            interest(FORGED))) {
      assertThat(records(ROOT.data("/a", content))).containsExactly("1 /a valid");
    }
  }

  @Test
  void aNackAndAnInvalidCarrierAreOpenedButAMalformedOneIsNot() {
    assertThat(
            records(
                link(element(Types.LP_NACK), element(Types.LP_FRAGMENT, interest(FORGED))),
                flip(ROOT.data("/a", GOOD), -1),
                flip(interest(FORGED), 20)))
        .containsExactly(
            "1 /sync unsigned",
            "1 /forged invalid in parameters of /sync at 1",
            "2 /a invalid",
            "2 /good valid in content of /a at 1",
            "3 /sync malformed");
  }

  @Test
  void anAnnouncementIsNotLostOnAnIdlePacketOrAResend() {
    byte[] sequence = element(Types.LP_SEQUENCE, new byte[8]);
    byte[] first =
        link(
            sequence, element(Types.LP_TX_SEQUENCE, new byte[1]), element(Types.LP_FRAGMENT, GOOD));
    byte[] resend =
        link(
            sequence,
            element(Types.LP_TX_SEQUENCE, new byte[] {1}),
            element(Types.LP_PREFIX_ANNOUNCEMENT, FORGED),
            element(Types.LP_FRAGMENT, GOOD));

    assertThat(records(link(element(Types.LP_PREFIX_ANNOUNCEMENT, FORGED))))
        .containsExactly("1 /forged invalid");
    assertThat(
            run(trustingRoot(), Frames.pcap(Frames.datagram(first), Frames.datagram(resend)))
                .verdicts())
        .containsExactly("/good valid", "/good valid", "/forged invalid");
  }

  @Test
  void whatLiesTooDeepFailsTheRun() {
    byte[] packet = GOOD;
    for (int depth = 0; depth <= Limits.CARRIED_DEPTH + 3; depth++) {
      packet = ROOT.data("/a", packet);
    }

    assertThat(run(trustingRoot(), packet).outcomes())
        .hasSize(Limits.CARRIED_DEPTH + 2)
        .endsWith("valid", "unsupported too-large");
  }

  @Test
  void aCarriedCertificateIsAKeyUnlessCarriedDataIsIgnored() {
    byte[] data = NdnSigner.of(Fixtures.key(1), "/org/amy/KEY/1").data("/org/amy/x", new byte[1]);
    byte[] bundle = ROOT.data("/bundle", Fixtures.certify(ROOT, "/org/amy/KEY/1", Fixtures.key(1)));

    assertThat(run(trustingRoot(), data, bundle).outcomes())
        .containsExactly("valid", "valid", "valid");
    assertThat(run(trustingRoot().checkCarried(false), data, bundle).outcomes())
        .containsExactly("no-key unknown-key", "valid");
  }

  @Test
  void theCallForOnePacketAnswersWithTheFirstFailureOnlyIfAsked() throws IOException {
    byte[] carrier =
        ROOT.data("/a", concat(GOOD, FORGED, NdnSigner.digest().data("/d", new byte[1]), GOOD));
    try (Verifier plain = trustingRoot().build();
        Verifier checking = trustingRoot().checkCarried(true).build()) {
      assertThat(plain.verify(carrier).verdict()).isEqualTo(Verdict.VALID);
      assertThat(describe(checking.verify(carrier)))
          .isEqualTo("1 /forged invalid in content of /a at 1");
      assertThat(describe(checking.verify(ROOT.data("/b", concat(GOOD, GOOD)))))
          .isEqualTo("2 /b valid");
    }
  }
}
