package io.sigsift.dsse;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.bytes.Bytes;
import io.sigsift.cache.Checker;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.crypto.key.X509Key;
import io.sigsift.format.Judge;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.message.Remark;
import io.sigsift.message.Step;
import io.sigsift.site.SiteState;
import io.sigsift.trust.Anchor;
import io.sigsift.wire.Damage;
import java.security.InvalidKeyException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives envelopes their verdicts. */
public final class DsseJudge implements Judge {
  private static final Pattern JSON_TYPE = Pattern.compile("(?i)[^;]*[/+]json\\s*(;.*)?");
  private static final Pattern PEM_BODY = Pattern.compile("-----BEGIN CERTIFICATE-----([^-]*)");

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

  private record Waiting(Judgement judgement, Envelope envelope, SignerSearch search) {}

  private final List<Waiting> waiting = new ArrayList<>();
  private final DsseRules rules;
  private final List<Anchor> anchors;
  private final SiteState site;
  private final Checker checker;

  /** The key that last matched comes first. Filled on first use. */
  private final List<EnvelopeKey> trusted = new ArrayList<>();

  /** Keys that are distrusted, or trusted only under prefixes, which envelopes do not have. */
  private final List<EnvelopeKey> others = new ArrayList<>();

  private boolean filled;
  private final Map<String, EnvelopeKey> byId = new HashMap<>();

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
      SignerSearch search = new SignerSearch(envelope, checker);
      Envelope.Entry first = envelope.signatures.get(0);
      List<EnvelopeKey> keys = trustedFor(first);
      if (!keys.isEmpty()) {
        search.guess(keys.get(0), first.bytes());
      }
      waiting.add(new Waiting(judgement, envelope, search));
    }
  }

  @Override
  public void finish() {
    waiting.forEach(next -> decide(next.judgement(), next.envelope(), next.search()));
    waiting.clear();
  }

  private void decide(Judgement judgement, Envelope envelope, SignerSearch search) {
    Set<EnvelopeKey> signers = new HashSet<>();
    SignerSearch.Match first = null;
    for (int i = 0;
        i < envelope.signatures.size()
            && (signers.size() < rules.threshold() || judgement.steps() != null);
        i++) {
      Envelope.Entry entry = envelope.signatures.get(i);
      SignerSearch.Match match = search.find(trustedFor(entry), entry.bytes(), false);
      note(judgement, i, trusted.size(), true, match);
      if (match != null) {
        first = first != null ? first : match;
        signers.add(match.key());
        Collections.swap(trusted, 0, trusted.indexOf(match.key()));
      }
    }
    Reason refusal = null;
    for (int i = 0;
        i < envelope.signatures.size()
            && signers.size() < rules.threshold()
            && refusal != Reason.DISTRUSTED;
        i++) {
      SignerSearch.Match match = search.find(others, envelope.signatures.get(i).bytes(), false);
      if (match != null) {
        first = first != null ? first : match;
        refusal = isDistrusted(match.key()) ? Reason.DISTRUSTED : Reason.ANCHOR_FOR_OTHER_NAMES;
        noteRefused(judgement, i, match, refusal);
      }
    }
    boolean hasKey =
        !trusted.isEmpty() || others.stream().anyMatch(key -> !key.anchors.get(0).isOnlyKnown());
    for (int i = 0; i < envelope.signatures.size() && first == null; i++) {
      List<EnvelopeKey> carried = carriedKeys(envelope, envelope.signatures.get(i));
      hasKey |= !carried.isEmpty();
      first = search.find(carried, envelope.signatures.get(i).bytes(), false);
      note(judgement, i, carried.size(), false, first);
    }
    if (first != null) {
      judgement.key(first.key().label);
      judgement.signer(Bytes.wrap(first.key().key.fingerprint()));
      judgement.algorithm(first.way().scheme().label(first.way().hash()));
      decideMatched(judgement, envelope, signers.size(), refusal);
      judgement.detail(
          new MatchedEnvelope(
              first.way().version(),
              judgement.verdict() == Verdict.VALID ? envelope.buffer : null,
              envelope.payloadFrom,
              envelope.payloadTo));
    } else if (!hasKey) {
      judgement.decide(Verdict.NO_KEY, Reason.UNKNOWN_KEY);
    } else if (!search.sawSupportedKey()) {
      judgement.decide(Verdict.UNSUPPORTED, Reason.UNSUPPORTED_KEY);
    } else {
      judgement.decide(
          Verdict.INVALID,
          envelope.signatures.stream()
              .map(
                  entry ->
                      search.findMistake(
                          Stream.concat(
                                  trustedFor(entry).stream(), carriedKeys(envelope, entry).stream())
                              .toList(),
                          entry))
              .filter(Objects::nonNull)
              .findFirst()
              .orElse(Reason.BAD_SIGNATURE));
    }
  }

  private static void note(
      Judgement judgement,
      int index,
      int tried,
      boolean underTrusted,
      SignerSearch.@Nullable Match match) {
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

  private static void noteRefused(
      Judgement judgement, int index, SignerSearch.Match match, Reason reason) {
    List<Step> steps = judgement.steps();
    if (steps != null) {
      steps.add(
          new Remark(
              "signature " + (index + 1),
              "matches " + match.key().anchors.get(0).source() + ", but " + reason.description(),
              false));
    }
  }

  private boolean isDistrusted(EnvelopeKey key) {
    return key.anchors.stream().anyMatch(anchor -> anchor.isDistrustedIn(site));
  }

  private void decideMatched(
      Judgement judgement, Envelope envelope, int trustedSigners, @Nullable Reason refusal) {
    String type = requireNonNull(envelope.type);
    if (rules.checkPayload()
        && JSON_TYPE.matcher(type).matches()
        && !Json.isDocument(envelope.buffer, envelope.payloadFrom, envelope.payloadTo)) {
      judgement.decide(Verdict.INVALID, Reason.BAD_PAYLOAD);
    } else if (trustedSigners == 0 || refusal == Reason.DISTRUSTED) {
      judgement.decide(Verdict.UNTRUSTED, refusal != null ? refusal : Reason.NO_ANCHOR);
    } else if (!rules.payloadTypes().isEmpty() && !rules.payloadTypes().contains(type)) {
      judgement.decide(Verdict.UNTRUSTED, Reason.PAYLOAD_TYPE_NOT_ALLOWED);
    } else if (trustedSigners < rules.threshold()) {
      judgement.decide(Verdict.UNTRUSTED, Reason.BELOW_THRESHOLD);
    } else {
      judgement.decide(Verdict.VALID, null);
    }
  }

  /** Every trusted key, with the one that the entry hints at first. */
  private List<EnvelopeKey> trustedFor(Envelope.Entry entry) {
    if (!filled) {
      filled = true;
      Map<Boolean, List<Anchor>> counting =
          anchors.stream()
              .collect(
                  Collectors.partitioningBy(
                      anchor -> anchor.isTrustedEverywhere() && !anchor.isDistrustedIn(site)));
      trusted.addAll(EnvelopeKey.of(requireNonNull(counting.get(true)), rules.versions()));
      others.addAll(EnvelopeKey.of(requireNonNull(counting.get(false)), rules.versions()));
      others.removeIf(other -> trusted.stream().anyMatch(key -> key.key.equals(other.key)));
      trusted.forEach(key -> key.ids.forEach(id -> byId.put(id, key)));
    }
    EnvelopeKey hinted = byId.get(entry.keyId());
    if (hinted != null) {
      Collections.swap(trusted, 0, trusted.indexOf(hinted));
    }
    return trusted;
  }

  /** The keys of the certificates that came with a signature. Nothing vouches for them. */
  private List<EnvelopeKey> carriedKeys(Envelope envelope, Envelope.Entry entry) {
    Matcher pem = PEM_BODY.matcher(Objects.requireNonNullElse(entry.certificate(), ""));
    Stream<String> certificates =
        Stream.of(envelope.certificate, pem.find() ? pem.group(1) : null).filter(Objects::nonNull);
    return EnvelopeKey.of(certificates.flatMap(DsseJudge::keyOf).toList(), rules.versions());
  }

  private static Stream<Anchor> keyOf(String base64) {
    byte[] der = Base64Text.decode(base64.getBytes(UTF_8));
    try {
      return der == null
          ? Stream.empty()
          : Stream.of(
              Anchor.bare(
                  VerificationKey.parse(X509Key.parse(der).subjectPublicKeyInfo()),
                  "the envelope"));
    } catch (InvalidKeyException e) {
      return Stream.empty();
    }
  }
}
