package io.sigsift.explain;

import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.crypto.Outcome;
import io.sigsift.crypto.VerificationKey;
import io.sigsift.ndn.InvitedSigners;
import io.sigsift.ndn.KeyLocators;
import io.sigsift.ndn.Name;
import io.sigsift.ndn.NdnPacket;
import io.sigsift.ndn.Policy;
import io.sigsift.packet.Bytes;
import io.sigsift.packet.Format;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import io.sigsift.packet.Sighting;
import io.sigsift.packet.Step;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.InputRun;
import io.sigsift.pipeline.Judges;
import io.sigsift.trust.Break;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.Chain;
import io.sigsift.trust.Decision;
import io.sigsift.trust.Handles;
import io.sigsift.trust.KnownKey;
import io.sigsift.trust.Role;
import io.sigsift.trust.Standing;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Why one packet got its verdict. The packet is judged once more, by the same judges, with its
 * steps kept.
 */
public final class Explanation {
  private final Configuration configuration;
  private final Packet record;
  private final Packet replayed;
  private final Page page = new Page();

  private Explanation(Configuration configuration, Packet record, Judges judges) {
    this.configuration = configuration;
    this.record = record;
    this.replayed = record.detach();
    replayed.steps = new ArrayList<>();
    judges.judge(replayed);
  }

  /**
   * The lines for a record that was kept with {@link Packet#detachJudged}, once its run has ended.
   */
  public static List<String> of(Packet record, Configuration configuration, InputRun run) {
    run.discover(true);
    return new Explanation(configuration, record, run.formats().newJudges()).write();
  }

  private List<String> write() {
    describePacket();
    switch (record.format) {
      case NDN -> Layouts.ndn(replayed, page);
      case CCNX -> Layouts.ccnx(replayed, page);
      case DSSE -> Layouts.envelope(replayed, configuration.dsse(), page);
    }
    describeKeys();
    Sighting earlier = record.freshness.earlier;
    if (record.verdict == Verdict.REPLAYED) {
      page.heading("Replay");
      page.line(
          earlier != null ? "earlier Interest" : "first Interest",
          earlier != null
              ? earlier
              : "of this key at this receiver; the clock says "
                  + Instant.ofEpochMilli(record.clockMillis),
          true);
    }
    Reason reason = record.reason;
    page.heading(
        "Verdict: "
            + record.verdict.code()
            + (reason == null ? "" : " (" + reason.code() + "): " + reason.description()));
    return page.lines();
  }

  private void describePacket() {
    page.heading(
        record.input
            + " frame "
            + record.frame
            + ": "
            + record.kind.code()
            + ", "
            + record.to
            + " bytes");
    page.line("name", Objects.requireNonNullElse(record.name(), "unreadable"));
    if (record.carrier != null) {
      page.line("carried", record.carrier);
    }
    page.line(
        record.timeNanos == Origin.NO_TIME ? "judged at" : "time",
        Instant.ofEpochMilli(record.clockMillis));
    if (record.source.text() != null) {
      page.line(
          "sent",
          "from "
              + record.source.text()
              + (record.destination.text() == null ? "" : " to " + record.destination.text()));
    }
    if (record.algorithm != null) {
      page.line("algorithm", record.algorithm);
    }
  }

  private void describeKeys() {
    List<Step> steps = requireNonNull(replayed.steps);
    if (record.key() == null || record.format == Format.DSSE) {
      return;
    }
    page.heading("Key " + record.key());
    if (record.verdict == Verdict.NO_KEY) {
      page.line("not found", "in the options or in the input", true);
    }
    for (Step step : steps) {
      if (step instanceof Decision.Trial trial) {
        String outcome =
            trial.outcome() == Outcome.MATCH
                ? "matches"
                : trial.outcome() == Outcome.MISMATCH ? "does not match" : "is not supported";
        VerificationKey key = trial.candidate().key().key();
        page.line(key.toString(), Handles.print(key) + " " + outcome, record.signer == null);
      } else if (step instanceof InvitedSigners.Note note) {
        page.line(
            "invitation",
            note.name() + ": " + note.outcome(),
            !note.holds() && record.verdict != Verdict.VALID);
      } else if (step instanceof Standing standing) {
        describeChain(standing.chain());
        describeBreak(standing.broken());
      }
    }
  }

  private void describeChain(@Nullable Chain chain) {
    byte[] signed = replayed.bytes;
    for (Chain link = chain; link != null; link = link.issuer()) {
      describeRule(
          signed, link.role(), link.equals(chain) && record.reason == Reason.NAME_NOT_ALLOWED);
      Certificate certificate = link.certificate();
      if (certificate == null) {
        KnownKey anchor = link.role().key();
        page.heading("Anchor " + KeyTree.label(anchor));
        page.line("trusted", "as given in " + requireNonNull(anchor.anchor()).source());
      } else {
        describeCertificate(
            certificate,
            record.reason == Reason.CERTIFICATE_EXPIRED
                || record.reason == Reason.CERTIFICATE_NOT_YET_VALID);
        signed = certificate.packet();
      }
    }
  }

  private void describeBreak(@Nullable Break broken) {
    if (broken == null) {
      return;
    }
    broken.path().forEach(certificate -> describeCertificate(certificate, false));
    Certificate last = broken.path().isEmpty() ? null : broken.path().get(broken.path().size() - 1);
    Bytes issuer = broken.issuer();
    if (issuer != null) {
      page.line("issuer", KeyLocators.print(issuer));
    }
    Role refused = broken.refusedIssuer();
    if (last != null && refused != null) {
      describeRule(last.packet(), refused, false);
    }
    page.line(
        "chain",
        broken.reason() == Reason.NAME_NOT_ALLOWED
            ? "the key locator is no prefix of the name of a certificate of this key"
            : broken.reason().description(),
        true);
  }

  private void describeCertificate(Certificate certificate, boolean datesMatter) {
    Bytes name = certificate.name();
    page.heading(
        name != null
            ? "Certificate " + Name.of(name.array())
            : (certificate.packet().length == 0 ? "Key in a locator " : "Key object ")
                + Handles.print(certificate.key()));
    page.line("seen in", certificate.seen());
    page.line(
        "valid",
        KeyTree.validity(certificate),
        datesMatter
            && (record.clockMillis < certificate.notBefore()
                || record.clockMillis > certificate.notAfter()));
  }

  private void describeRule(byte[] signed, Role signer, boolean failed) {
    NdnPacket decoded = new NdnPacket();
    if (record.format == Format.NDN && decoded.decode(signed, 0, signed.length) == null) {
      Policy policy = configuration.ndn().policy();
      page.line(
          "rule",
          (signed == replayed.bytes
                  ? policy.rule(decoded, signer)
                  : policy.ruleOnLink(decoded, signer))
              .rule(),
          failed);
    }
  }
}
