package io.sigsift.dsse;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sigsift.DsseVersion;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.format.Page;
import io.sigsift.message.Judgement;
import io.sigsift.message.Remark;
import io.sigsift.message.Step;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** What an envelope holds, and what became of each of its signatures. */
final class DsseLayout {
  private DsseLayout() {}

  static void describe(Judgement judgement, DsseRules rules, Page page) {
    byte[] bytes = judgement.message().bytes();
    Envelope envelope = Envelope.parse(bytes, 0, bytes.length);
    if (envelope.broken != null) {
      return;
    }
    int length = envelope.payloadTo - envelope.payloadFrom;
    page.heading("Envelope");
    page.line(
        "payload type",
        requireNonNull(envelope.type),
        judgement.reason() == Reason.PAYLOAD_TYPE_NOT_ALLOWED);
    page.line("payload", length + " bytes", judgement.reason() == Reason.BAD_PAYLOAD);
    for (DsseVersion version : rules.versions()) {
      byte[] header = Pae.header(version, envelope.type.getBytes(UTF_8), length);
      page.line(
          "signed, as " + version.code(),
          (version == DsseVersion.V1
                  ? '"' + new String(header, UTF_8) + '"'
                  : Page.hex(header, 0, header.length))
              + ", then the payload");
    }
    for (Set<String> digests : rules.subjects()) {
      boolean listed = Subject.isAmong(envelope, digests);
      page.line(
          "subject",
          Collections.min(digests)
              + (listed ? " is" : " is not")
              + " among those of an in-toto statement",
          !listed);
    }
    page.line("threshold", rules.threshold(), judgement.reason() == Reason.BELOW_THRESHOLD);
    for (Step step : requireNonNull(judgement.steps())) {
      if (step instanceof Remark remark) {
        page.line(remark.label(), remark.text(), !remark.holds());
      }
    }
    for (int index = 0; index < envelope.signatures.size(); index++) {
      Envelope.Entry entry = envelope.signatures.get(index);
      page.heading("Signature " + (index + 1));
      page.line("keyid", Objects.requireNonNullElse(entry.keyId(), "none"));
      page.line("value", entry.bytes().length + " bytes");
      for (Step step : requireNonNull(judgement.steps())) {
        if (step instanceof DsseJudge.Attempt attempt && attempt.index() == index) {
          page.line(
              attempt.trusted() ? "trusted keys" : "its own certificate",
              attempt.match() != null
                  ? "matches " + attempt.match()
                  : "no match under " + attempt.tried(),
              judgement.signer() == null || (!attempt.trusted() && attempt.match() != null));
        }
      }
    }
    List<KeylessAttempt.Noted> checks =
        requireNonNull(judgement.steps()).stream()
            .filter(KeylessAttempt.Noted.class::isInstance)
            .map(KeylessAttempt.Noted.class::cast)
            .toList();
    if (!checks.isEmpty()) {
      page.heading("Under the trusted root");
      checks.forEach(
          check ->
              page.line(
                  check.label(),
                  check.text(),
                  !check.holds() && judgement.verdict() != Verdict.VALID));
    }
  }
}
