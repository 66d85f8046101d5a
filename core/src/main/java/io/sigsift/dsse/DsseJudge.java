package io.sigsift.dsse;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.bytes.Bytes;
import io.sigsift.cache.Checker;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.format.Judge;
import io.sigsift.json.Json;
import io.sigsift.keyless.Keyless;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.message.Remark;
import io.sigsift.message.Step;
import io.sigsift.site.SiteState;
import io.sigsift.trust.Anchor;
import io.sigsift.wire.Damage;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives envelopes their verdicts. A signature counts under a trusted key, under a certificate with
 * a chain to a trusted authority, or in a bundle that a trusted root vouches for. The first two win
 * over the last.
 */
public final class DsseJudge implements Judge {
  private static final Pattern JSON_TYPE = Pattern.compile("(?i)[^;]*[/+]json\\s*(;.*)?");
  private static final String CERTIFICATE_LIMIT =
      "an envelope has more than "
          + Limits.CERTIFICATES_PER_ENVELOPE
          + " certificates, and the rest were not tried";

  /**
   * What became of one signature.
   *
   * @param index its place in the envelope
   * @param tried the number of keys that it was tried under
   * @param trusted whether those were the trusted keys, or the envelope's own
   * @param match the key, algorithm and encoding that matched, if any did
   */
  public record Attempt(int index, int tried, boolean trusted, @Nullable String match)
      implements Step {}

  private final List<Waiting> waiting = new ArrayList<>();
  private final DsseRules rules;
  private final List<Anchor> anchors;
  private final SiteState site;
  private final Checker checker;

  /** Made on first use. */
  private @Nullable GivenKeys given;

  public DsseJudge(DsseRules rules, List<Anchor> anchors, SiteState site, Checker checker) {
    this.site = site;
    this.rules = rules;
    this.anchors = anchors;
    this.checker = checker;
  }

  @Override
  public void begin(Judgement judgement) {
    Message message = judgement.message();
    Damage damage = message.damage();
    judgement.kind(Kind.DSSE);
    if (damage != null) {
      judgement.decide(damage.verdict(), damage.reason());
      return;
    }
    Envelope envelope = Envelope.parse(message.bytes(), message.from(), message.to());
    if (envelope.type != null) {
      byte[] type = envelope.type.getBytes(UTF_8);
      judgement.name(PayloadType.NOTATION, type, 0, type.length);
    }
    if (envelope.broken != null) {
      judgement.decide(
          envelope.broken == Reason.TOO_LARGE || envelope.broken == Reason.NO_ENVELOPE
              ? Verdict.UNSUPPORTED
              : Verdict.MALFORMED,
          envelope.broken);
    } else if (envelope.signatures.isEmpty()) {
      judgement.decide(Verdict.UNSIGNED, null);
    } else {
      given = given != null ? given : new GivenKeys(anchors, site, rules.versions());
      Waiting next = new Waiting(judgement, envelope, given);
      next.submit();
      waiting.add(next);
    }
  }

  @Override
  public void finish() {
    waiting.forEach(Waiting::decide);
    waiting.clear();
  }

  /** One envelope on its way to a verdict. */
  private final class Waiting {
    private final Judgement judgement;
    private final Envelope envelope;
    private final GivenKeys keys;
    private final SignerSearch search;

    /** The distinct keys whose signatures count. */
    private final Set<VerificationKey> signers = new HashSet<>();

    private @Nullable KeylessAttempt keyless;
    private @Nullable CarriedCertificates carried;
    private SignerSearch.@Nullable Match first;

    /** Why a signature that matched does not count. */
    private @Nullable Reason refusal;

    Waiting(Judgement judgement, Envelope envelope, GivenKeys keys) {
      this.judgement = judgement;
      this.envelope = envelope;
      this.keys = keys;
      this.search = new SignerSearch(envelope, checker);
    }

    void submit() {
      Envelope.Entry entry = envelope.signatures.get(0);
      Keyless.Roots roots = rules.roots();
      if (roots != null && envelope.wrapper.isKeyless()) {
        keyless =
            new KeylessAttempt(
                roots, search, new BatchedSignatures(checker, site), judgement.steps());
        keyless.begin(envelope, rules.versions());
        return;
      }
      List<CarriedCertificates.Leaf> leaves = certified(entry);
      List<EnvelopeKey> likely =
          leaves.isEmpty() ? keys.trustedFor(entry) : List.of(leaves.get(0).key());
      if (!likely.isEmpty()) {
        search.guess(likely.get(0), entry.bytes());
      }
    }

    void decide() {
      KeylessAttempt attempt = keyless;
      if (attempt != null) {
        attempt.finish();
      }
      boolean vouchedFor =
          attempt != null
              && attempt.refusal == null
              && !keys.trusts(requireNonNull(attempt.match).key().key);
      if (!vouchedFor) {
        findSigners();
        findRefusedKey();
      }
      if (attempt != null && signers.isEmpty() && !hasBetterRefusalThan(attempt)) {
        decideKeyless(attempt);
        return;
      }
      boolean hasKey = keys.hasAny();
      for (int i = 0; i < envelope.signatures.size() && first == null; i++) {
        List<EnvelopeKey> own = carriedKeys(envelope.signatures.get(i));
        hasKey |= !own.isEmpty();
        first = search.find(own, envelope.signatures.get(i).bytes(), false);
        note(i, own.size(), false, first);
      }
      if (first != null) {
        decideMatched(first, null);
      } else if (!hasKey) {
        judgement.decide(Verdict.NO_KEY, Reason.UNKNOWN_KEY);
      } else if (!search.sawSupportedKey()) {
        judgement.decide(Verdict.UNSUPPORTED, Reason.UNSUPPORTED_KEY);
      } else {
        judgement.decide(Verdict.INVALID, findMistake());
      }
    }

    /**
     * A root that is given as well must not hide what is wrong with a chain to a private authority.
     */
    private boolean hasBetterRefusalThan(KeylessAttempt attempt) {
      return refusal == Reason.DISTRUSTED
          || (refusal != null && refusal != Reason.NO_ANCHOR && attempt.isOfAnotherSort());
    }

    private void decideKeyless(KeylessAttempt attempt) {
      SignerSearch.Match match = attempt.match;
      refusal = attempt.refusal;
      if (match != null && refusal == null) {
        signers.add(match.key().key);
      }
      if (match != null) {
        decideMatched(match, attempt.signer());
      }
      if (refusal != null && attempt.verdict() != Verdict.UNTRUSTED) {
        judgement.decide(attempt.verdict(), refusal);
      }
    }

    private void findSigners() {
      for (int i = 0;
          i < envelope.signatures.size()
              && (signers.size() < rules.threshold() || judgement.steps() != null);
          i++) {
        Envelope.Entry entry = envelope.signatures.get(i);
        SignerSearch.Match match = findCertified(i, entry);
        if (match == null) {
          List<EnvelopeKey> trusted = keys.trustedFor(entry);
          match = search.find(trusted, entry.bytes(), false);
          note(i, trusted.size(), true, match);
          if (match != null) {
            keys.prefer(match.key());
          }
        }
        if (match != null) {
          first = signers.isEmpty() ? match : first;
          signers.add(match.key().key);
        }
      }
    }

    /** A match under a certificate that has a chain to a trusted authority. */
    private SignerSearch.@Nullable Match findCertified(int index, Envelope.Entry entry) {
      for (CarriedCertificates.Leaf leaf : certified(entry)) {
        SignerSearch.Match match = search.find(List.of(leaf.key()), entry.bytes(), false);
        if (match != null) {
          Reason fault = carried().whyUntrusted(leaf);
          remark(
              index,
              "matches its certificate, "
                  + leaf.certificate()
                  + (fault == null
                      ? ", which has a chain to a trusted authority"
                      : ", but " + fault.description()),
              fault == null || keys.trusts(leaf.key().key));
          if (fault == null) {
            return match;
          }
          first = first != null ? first : match;
          refusal = refusal == Reason.DISTRUSTED ? refusal : fault;
        }
      }
      return null;
    }

    private void findRefusedKey() {
      for (int i = 0;
          i < envelope.signatures.size()
              && signers.size() < rules.threshold()
              && refusal != Reason.DISTRUSTED;
          i++) {
        SignerSearch.Match match =
            search.find(keys.others, envelope.signatures.get(i).bytes(), false);
        if (match != null) {
          first = first != null ? first : match;
          refusal =
              keys.isDistrusted(match.key()) ? Reason.DISTRUSTED : Reason.ANCHOR_FOR_OTHER_NAMES;
          remark(
              i,
              "matches " + match.key().anchors.get(0).source() + ", but " + refusal.description(),
              false);
        }
      }
    }

    private Reason findMistake() {
      return envelope.signatures.stream()
          .map(
              entry ->
                  search.findMistake(
                      Stream.concat(keys.trustedFor(entry).stream(), carriedKeys(entry).stream())
                          .toList(),
                      entry))
          .filter(Objects::nonNull)
          .findFirst()
          .orElse(Reason.BAD_SIGNATURE);
    }

    private void decideMatched(SignerSearch.Match match, Keyless.@Nullable Signer named) {
      judgement.key(match.key().label);
      judgement.signer(Bytes.wrap(match.key().key.fingerprint()));
      judgement.algorithm(match.way().scheme().label(match.way().hash()));
      Reason fault = whyRefused();
      judgement.decide(
          fault == null
              ? Verdict.VALID
              : fault == Reason.BAD_PAYLOAD ? Verdict.INVALID : Verdict.UNTRUSTED,
          fault);
      if (signers.size() < rules.threshold()
          && envelope.wrapper.hasTooManyCertificates
          && !keys.authorities().isEmpty()) {
        judgement.limit(CERTIFICATE_LIMIT);
      }
      judgement.detail(
          new MatchedEnvelope(
              match.way().version(),
              fault == null ? envelope.buffer : null,
              envelope.payloadFrom,
              envelope.payloadTo,
              named));
    }

    private @Nullable Reason whyRefused() {
      String type = requireNonNull(envelope.type);
      boolean enough = signers.size() >= rules.threshold();
      if (rules.checkPayload()
          && JSON_TYPE.matcher(type).matches()
          && !Json.isDocument(envelope.buffer, envelope.payloadFrom, envelope.payloadTo)) {
        return Reason.BAD_PAYLOAD;
      }
      if (signers.isEmpty() || (refusal == Reason.DISTRUSTED && !enough)) {
        return refusal != null ? refusal : Reason.NO_ANCHOR;
      }
      if (!rules.payloadTypes().isEmpty() && !rules.payloadTypes().contains(type)) {
        return Reason.PAYLOAD_TYPE_NOT_ALLOWED;
      }
      if (!enough) {
        return Reason.BELOW_THRESHOLD;
      }
      for (Set<String> digests : rules.subjects()) {
        if (!Subject.isAmong(envelope, digests)) {
          return Reason.WRONG_SUBJECT;
        }
      }
      return null;
    }

    /** The certificates beside a signature, if there is an authority that they could lead to. */
    private List<CarriedCertificates.Leaf> certified(Envelope.Entry entry) {
      return envelope.wrapper.certificates.isEmpty() || keys.authorities().isEmpty()
          ? List.of()
          : carried().beside(entry);
    }

    /** Nothing vouches for these. */
    private List<EnvelopeKey> carriedKeys(Envelope.Entry entry) {
      return envelope.wrapper.certificates.isEmpty()
          ? List.of()
          : carried().beside(entry).stream().map(CarriedCertificates.Leaf::key).toList();
    }

    private CarriedCertificates carried() {
      if (carried == null) {
        carried =
            new CarriedCertificates(
                envelope,
                rules.versions(),
                keys.authorities(),
                new BatchedSignatures(checker, site),
                judgement.message().clockMillis());
      }
      return carried;
    }

    private void note(
        int index, int tried, boolean underTrusted, SignerSearch.@Nullable Match match) {
      List<Step> steps = judgement.steps();
      if (steps != null && tried > 0) {
        steps.add(
            new Attempt(
                index,
                tried,
                underTrusted,
                match == null
                    ? null
                    : match.key().key
                        + " "
                        + match.key().label
                        + ", "
                        + match.way().scheme().label(match.way().hash())
                        + ", encoding "
                        + match.way().version().code()));
      }
    }

    private void remark(int index, String text, boolean holds) {
      List<Step> steps = judgement.steps();
      if (steps != null) {
        steps.add(new Remark("signature " + (index + 1), text, holds));
      }
    }
  }
}
