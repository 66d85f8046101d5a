package io.sigsift.sigstore;

import io.sigsift.Reason;
import io.sigsift.keyless.Bundle;
import io.sigsift.keyless.Keyless;
import io.sigsift.keyless.Signatures;
import io.sigsift.keyless.X509;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One bundle under one trusted root: every check in order, up to the first that fails. */
final class Examination {
  /** Null once all have held. */
  @Nullable Reason refusal;

  /** The earliest proven time, once all but the identity has held. */
  @Nullable Instant signedAt;

  int passed;

  /** Filled only for an explanation. */
  final List<Keyless.Check> checks = new ArrayList<>(0);

  private final TrustedRoot root;
  private final Bundle bundle;
  private final Evidence evidence;
  private final Signatures signatures;
  private final boolean explains;
  private String label = "";

  Examination(
      TrustedRoot root, Bundle bundle, Evidence evidence, Signatures signatures, boolean explains) {
    this.root = root;
    this.bundle = bundle;
    this.evidence = evidence;
    this.signatures = signatures;
    this.explains = explains;
  }

  void run(Signers signers, Keyless.Signer named) {
    label = "trusted root";
    pass(root::label);
    try {
      label = "log entry";
      Refusal.unless(
          !evidence.entries().isEmpty() || root.logs().isEmpty(),
          Reason.NO_LOG_ENTRY,
          "there is none");
      for (LogEntry entry : evidence.entries()) {
        checkEntry(entry);
      }
      List<Long> times = checkTimes();
      X509 issuer = checkChain(times);
      label = "transparency";
      if (!root.transparencyLogs().isEmpty()) {
        Log log = Transparency.verify(bundle.leaf(), issuer, root.transparencyLogs(), signatures);
        pass(() -> "the certificate has a timestamp of " + log.url());
      }
      signedAt = Instant.ofEpochMilli(Collections.min(times));
      label = "identity";
      signers.check(named);
      pass(() -> Signers.print(named));
    } catch (Refusal failed) {
      refusal = failed.reason;
      if (explains) {
        checks.add(new Keyless.Check(label, String.valueOf(failed.getMessage()), false));
      }
    }
  }

  private void checkEntry(LogEntry entry) throws Refusal {
    label = "log";
    Log log =
        root.logs().stream()
            .filter(entry::isFrom)
            .findFirst()
            .orElseThrow(
                () ->
                    new Refusal(
                        Reason.UNKNOWN_LOG,
                        "the root lists none with the id "
                            + Base64.getEncoder().encodeToString(entry.logId())));
    Refusal.ifDistrusted(log.key(), signatures);
    pass(log::url);
    label = "log entry";
    EntryBody.verify(entry, bundle);
    pass(
        () ->
            "entry "
                + entry.index()
                + " ("
                + entry.kind()
                + " "
                + entry.version()
                + ") holds this signature, certificate and digest");
    label = "entry timestamp";
    if (entry.promise() != null) {
      Refusal.unless(
          log.signed(entry.promised(), entry.promise(), signatures),
          Reason.BAD_ENTRY_TIMESTAMP,
          "the log's signature does not match");
      pass(() -> "the log signed it at " + Instant.ofEpochMilli(entry.integratedMillis()));
    } else {
      Refusal.unless(
          !evidence.needsPromise(),
          Reason.BAD_ENTRY_TIMESTAMP,
          "a bundle of version 0.1 must have one");
    }
    label = "inclusion proof";
    InclusionProof proof = entry.proof();
    if (proof == null) {
      Refusal.unless(
          evidence.needsPromise(),
          Reason.BAD_INCLUSION_PROOF,
          "a bundle from version 0.2 on must have one");
      return;
    }
    proof.verify(entry.body());
    pass(() -> "leaf " + proof.index() + " of " + proof.treeSize() + " leads to the root hash");
    label = "checkpoint";
    Checkpoint.verify(proof, log, signatures);
    pass(() -> "the log signed that tree");
  }

  /**
   * Returns every time that something signed gives. Without a promise, anyone can write an entry's.
   */
  private List<Long> checkTimes() throws Refusal {
    List<Long> stamped = new ArrayList<>();
    for (Timestamp timestamp : evidence.timestamps()) {
      label = "timestamp";
      Authority authority =
          timestamp.verify(bundle.signature(), root.timestampAuthorities(), signatures);
      stamped.add(timestamp.millis());
      pass(() -> authority + " signed it at " + Instant.ofEpochMilli(timestamp.millis()));
    }
    label = "signing time";
    List<Long> times = new ArrayList<>(stamped);
    for (LogEntry entry : evidence.entries()) {
      if (entry.promise() != null) {
        times.add(entry.integratedMillis());
      }
    }
    Refusal.unless(
        !times.isEmpty(),
        Reason.NO_SIGNING_TIME,
        "there is no timestamp, and no signed entry timestamp");
    for (LogEntry entry : evidence.entries()) {
      // Without either of its own, an entry goes by the times of the others.
      List<Long> own =
          entry.promise() != null
              ? List.of(entry.integratedMillis())
              : stamped.isEmpty() ? times : stamped;
      Refusal.unless(
          root.logs().stream()
              .anyMatch(log -> entry.isFrom(log) && own.stream().allMatch(log.period()::holds)),
          Reason.LOG_NOT_IN_USE,
          "it lies outside the log's validFor");
    }
    pass(() -> Instant.ofEpochMilli(Collections.min(times)).toString());
    return times;
  }

  /**
   * Returns the leaf's issuer. Authorities of different years share their names, so each is tried.
   */
  private X509 checkChain(List<Long> times) throws Refusal {
    label = "certificate";
    X509 leaf = bundle.leaf();
    Refusal.ifDistrusted(leaf.key(), signatures);
    Refusal closest = null;
    for (Authority authority : root.authorities()) {
      for (int place = 0; place < authority.chain().size(); place++) {
        X509 issuer = authority.chain().get(place);
        if (leaf.claimsToBeFrom(issuer) && issuer.pathLength() >= 0) {
          Refusal fault = authority.whyNot(place, times, signatures);

          if (fault == null && leaf.isSignedBy(issuer, signatures)) {
            checkLeaf(leaf, times);
            pass(
                () ->
                    "issued by " + issuer + " of " + authority + ", for code signing, and in date");
            return issuer;
          }
          closest =
              closest == null && fault != null && leaf.isSignedBy(issuer, signatures)
                  ? fault
                  : closest;
        }
      }
    }
    throw closest != null
        ? closest
        : new Refusal(Reason.UNKNOWN_AUTHORITY, "no authority of the root signed it");
  }

  private static void checkLeaf(X509 leaf, List<Long> times) throws Refusal {
    for (long time : times) {
      Reason dated = leaf.whyNotInDate(time);
      if (dated != null) {
        throw new Refusal(dated, "it is not in date at " + Instant.ofEpochMilli(time));
      }
    }
    Refusal.unless(
        leaf.isForCodeSigning(),
        Reason.WRONG_KEY_USAGE,
        "it lacks digitalSignature or codeSigning");
    Refusal.unless(
        !leaf.hasUnknownCriticalExtension(),
        Reason.UNKNOWN_EXTENSION,
        "it has an unknown critical extension");
  }

  private void pass(Supplier<String> text) {
    passed++;
    if (explains) {
      checks.add(new Keyless.Check(label, text.get(), true));
    }
  }
}
