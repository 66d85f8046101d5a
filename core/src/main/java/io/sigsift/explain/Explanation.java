package io.sigsift.explain;

import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.format.Keys;
import io.sigsift.format.Page;
import io.sigsift.knowledge.Knowledge;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.message.Origin;
import io.sigsift.message.Remark;
import io.sigsift.message.Sighting;
import io.sigsift.message.Step;
import io.sigsift.replay.Replay;
import io.sigsift.trust.Anchor;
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
  private final Message message;
  private final Judgement again;
  private final @Nullable Keys keys;
  private final Verdict verdict;
  private final @Nullable Reason reason;
  private final Page page = new Page();

  private Explanation(Message message, @Nullable Replay replay, Knowledge knowledge) {
    this.message = message;
    this.again = new Judgement(message, new ArrayList<>());
    this.keys = knowledge.keysOf(message.tag());
    knowledge.newJudges().judge(again);
    // Replay state has moved on since, so its answer is taken from the record.
    boolean replayed = replay != null && again.verdict() == Verdict.VALID;
    this.verdict = replayed ? Verdict.REPLAYED : again.verdict();
    this.reason = replayed ? requireNonNull(replay).reason() : again.reason();
  }

  /** The lines for a {@link Message#copy}, given what the replay rules said of it. */
  public static List<String> of(Message message, @Nullable Replay replay, Knowledge knowledge) {
    return new Explanation(message, replay, knowledge)
        .write(replay == null ? null : replay.earlier());
  }

  private List<String> write(@Nullable Sighting earlier) {
    describePacket();
    if (keys != null) {
      keys.describe(again, page);
    }
    if (keys != null && keys.ring() != null && again.key() != null && triedKeys()) {
      describeKeys();
    }
    if (verdict == Verdict.REPLAYED) {
      page.heading("Replay");
      page.line(
          earlier != null ? "earlier Interest" : "first Interest",
          earlier != null
              ? earlier
              : "of this key at this receiver; the clock says "
                  + Instant.ofEpochMilli(message.clockMillis()),
          true);
    }
    page.heading(
        "Verdict: "
            + verdict.code()
            + (reason == null ? "" : " (" + reason.code() + "): " + reason.description()));
    return page.lines();
  }

  /**
   * A key that is unknown was looked for. One that vouches through a manifest was tried on that.
   */
  private boolean triedKeys() {
    return verdict != Verdict.VALID
        || requireNonNull(again.steps()).stream().anyMatch(Decision.Trial.class::isInstance);
  }

  private void describePacket() {
    page.heading(
        (message.input().isEmpty() ? "" : message.input() + " ")
            + "frame "
            + message.frame()
            + ": "
            + again.kind().code()
            + ", "
            + message.to()
            + " bytes");
    page.line(
        "name",
        Objects.requireNonNullElse(
            again.name(),
            verdict == Verdict.MALFORMED
                    || message.damage() != null
                    || again.reason() == Reason.TOO_LARGE
                    || again.reason() == Reason.NO_ENVELOPE
                ? "unreadable"
                : "none"));
    if (message.carrier() != null) {
      page.line("carried", message.carrier());
    }
    page.line(
        message.timeNanos() == Origin.NO_TIME ? "judged at" : "time",
        Instant.ofEpochMilli(message.clockMillis()));
    if (message.source().text() != null) {
      page.line(
          "sent",
          "from "
              + message.source().text()
              + (message.destination().text() == null
                  ? ""
                  : " to " + message.destination().text()));
    }
    if (again.algorithm() != null) {
      page.line("algorithm", again.algorithm());
    }
  }

  private void describeKeys() {
    List<Step> steps = requireNonNull(again.steps());
    page.heading("Key " + again.key());
    if (verdict == Verdict.NO_KEY) {
      page.line("not found", "in the options or in the input", true);
    }
    for (Step step : steps) {
      if (step instanceof Decision.Trial trial) {
        String outcome =
            trial.outcome() == Outcome.MATCH
                ? "matches"
                : trial.outcome() == Outcome.MISMATCH ? "does not match" : "is not supported";
        VerificationKey key = trial.candidate().key().key();
        page.line(key.toString(), Handles.print(key) + " " + outcome, again.signer() == null);
      } else if (step instanceof Remark remark) {
        page.line(remark.label(), remark.text(), !remark.holds() && verdict != Verdict.VALID);
      } else if (step instanceof Standing standing) {
        describeChain(standing.chain());
        describeBreak(standing.broken());
      }
    }
  }

  private void describeChain(@Nullable Chain chain) {
    byte[] signed = message.bytes();
    for (Chain link = chain; link != null; link = link.issuer()) {
      describeRule(signed, link.role(), link.equals(chain) && reason == Reason.NAME_NOT_ALLOWED);
      Certificate certificate = link.certificate();
      if (certificate == null) {
        KnownKey anchor = link.role().key();
        page.heading("Anchor " + KeyTree.label(anchor));
        Anchor given = requireNonNull(anchor.anchor());
        page.line(
            "trusted",
            "as given in "
                + given.source()
                + (given.isTrustedEverywhere() ? "" : ", under some prefixes"),
            reason == Reason.ANCHOR_FOR_OTHER_NAMES);
      } else {
        describeCertificate(
            certificate,
            reason == Reason.CERTIFICATE_EXPIRED || reason == Reason.CERTIFICATE_NOT_YET_VALID);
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
      page.line("issuer", Handles.print(issuer));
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
            ? "Certificate " + Handles.print(name)
            : (certificate.packet().length == 0 ? "Key in a locator " : "Key object ")
                + Handles.print(certificate.key()));
    page.line("seen in", certificate.seen());
    page.line(
        "valid",
        KeyTree.validity(certificate),
        datesMatter
            && (message.clockMillis() < certificate.notBefore()
                || message.clockMillis() > certificate.notAfter()));
  }

  private void describeRule(byte[] signed, Role signer, boolean failed) {
    String rule = requireNonNull(keys).ruleOn(signed, signed != message.bytes(), signer);
    if (rule != null) {
      page.line("rule", rule, failed);
    }
  }
}
