package io.sigsift.dsse;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.cache.Checker;
import io.sigsift.crypto.VerificationKey;
import io.sigsift.crypto.X509Key;
import io.sigsift.packet.Bytes;
import io.sigsift.packet.Judge;
import io.sigsift.packet.Notation;
import io.sigsift.packet.Packet;
import io.sigsift.packet.Step;
import io.sigsift.packet.Text;
import io.sigsift.trust.Anchor;
import java.nio.ByteBuffer;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives envelopes their verdicts. */
public final class DsseJudge implements Judge {
  private static final Pattern JSON_TYPE = Pattern.compile("(?i)[^;]*[/+]json\\s*(;.*)?");
  private static final Pattern PEM_BODY = Pattern.compile("-----BEGIN CERTIFICATE-----([^-]*)");
  private static final Notation PAYLOAD_TYPE =
      new Notation() {
        @Override
        public void append(byte[] bytes, int from, int to, Text out) {
          out.append(bytes, from, to);
        }

        @Override
        public boolean isUri() {
          return false;
        }
      };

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

  private record Waiting(Packet packet, Envelope envelope, SignerSearch search) {}

  private final List<Waiting> waiting = new ArrayList<>();
  private final DsseRules rules;
  private final List<Anchor> anchors;
  private final Checker checker;

  /** The key that last matched comes first. Filled on first use. */
  private final List<EnvelopeKey> trusted = new ArrayList<>();

  private final Map<String, EnvelopeKey> byId = new HashMap<>();

  public DsseJudge(DsseRules rules, List<Anchor> anchors, Checker checker) {
    this.rules = rules;
    this.anchors = anchors;
    this.checker = checker;
  }

  @Override
  public void begin(Packet packet) {
    packet.kind = Kind.DSSE;
    if (packet.damage != null) {
      packet.decide(packet.damage.verdict(), packet.damage.reason());
      return;
    }
    Envelope envelope = Envelope.parse(packet.bytes, packet.from, packet.to);
    if (envelope.type != null) {
      byte[] type = envelope.type.getBytes(UTF_8);
      packet.name(PAYLOAD_TYPE, type, 0, type.length);
    }
    if (envelope.broken != null) {
      packet.decide(
          envelope.broken == Reason.TOO_LARGE || envelope.broken == Reason.NO_ENVELOPE
              ? Verdict.UNSUPPORTED
              : Verdict.MALFORMED,
          envelope.broken);
    } else if (envelope.signatures.isEmpty()) {
      packet.decide(Verdict.UNSIGNED, null);
    } else {
      SignerSearch search = new SignerSearch(envelope, checker);
      Envelope.Entry first = envelope.signatures.get(0);
      List<EnvelopeKey> keys = trustedFor(first);
      if (!keys.isEmpty()) {
        search.guess(keys.get(0), first.bytes());
      }
      waiting.add(new Waiting(packet, envelope, search));
    }
  }

  @Override
  public void finish() {
    waiting.forEach(next -> decide(next.packet(), next.envelope(), next.search()));
    waiting.clear();
  }

  private void decide(Packet packet, Envelope envelope, SignerSearch search) {
    Set<EnvelopeKey> signers = new HashSet<>();
    SignerSearch.Match first = null;
    for (int i = 0;
        i < envelope.signatures.size()
            && (signers.size() < rules.threshold() || packet.steps != null);
        i++) {
      Envelope.Entry entry = envelope.signatures.get(i);
      SignerSearch.Match match = search.find(trustedFor(entry), entry.bytes(), false);
      note(packet, i, trusted.size(), true, match);
      if (match != null) {
        first = first != null ? first : match;
        signers.add(match.key());
        Collections.swap(trusted, 0, trusted.indexOf(match.key()));
      }
    }
    boolean hasKey = !trusted.isEmpty();
    for (int i = 0; i < envelope.signatures.size() && first == null; i++) {
      List<EnvelopeKey> carried = carriedKeys(envelope, envelope.signatures.get(i));
      hasKey |= !carried.isEmpty();
      first = search.find(carried, envelope.signatures.get(i).bytes(), false);
      note(packet, i, carried.size(), false, first);
    }
    if (first != null) {
      packet.key(first.key().label);
      packet.signer = Bytes.wrap(first.key().key.fingerprint());
      packet.algorithm = first.way().scheme().label(first.way().hash());
      packet.dsseVersion = first.way().version();
      decideMatched(packet, envelope, signers.size());
    } else if (!hasKey) {
      packet.decide(Verdict.NO_KEY, Reason.UNKNOWN_KEY);
    } else if (!search.sawSupportedKey()) {
      packet.decide(Verdict.UNSUPPORTED, Reason.UNSUPPORTED_KEY);
    } else {
      packet.decide(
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
      Packet packet,
      int index,
      int tried,
      boolean underTrusted,
      SignerSearch.@Nullable Match match) {
    if (packet.steps != null && tried > 0) {
      packet.steps.add(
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

  private void decideMatched(Packet packet, Envelope envelope, int trustedSigners) {
    String type = requireNonNull(envelope.type);
    if (rules.checkPayload()
        && JSON_TYPE.matcher(type).matches()
        && !Json.isDocument(envelope.buffer, envelope.payloadFrom, envelope.payloadTo)) {
      packet.decide(Verdict.INVALID, Reason.BAD_PAYLOAD);
    } else if (trustedSigners == 0) {
      packet.decide(Verdict.UNTRUSTED, Reason.NO_ANCHOR);
    } else if (!rules.payloadTypes().isEmpty() && !rules.payloadTypes().contains(type)) {
      packet.decide(Verdict.UNTRUSTED, Reason.PAYLOAD_TYPE_NOT_ALLOWED);
    } else if (trustedSigners < rules.threshold()) {
      packet.decide(Verdict.UNTRUSTED, Reason.BELOW_THRESHOLD);
    } else {
      packet.decide(Verdict.VALID, null);
      packet.payload =
          ByteBuffer.wrap(
              envelope.buffer, envelope.payloadFrom, envelope.payloadTo - envelope.payloadFrom);
    }
  }

  /** Every trusted key, with the one that the entry hints at first. */
  private List<EnvelopeKey> trustedFor(Envelope.Entry entry) {
    if (trusted.isEmpty()) {
      trusted.addAll(EnvelopeKey.of(anchors, rules.versions()));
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
