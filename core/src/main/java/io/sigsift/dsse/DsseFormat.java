package io.sigsift.dsse;

import static java.util.Objects.requireNonNull;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Rules;
import io.sigsift.cache.Checker;
import io.sigsift.capture.TextFormat;
import io.sigsift.format.Format;
import io.sigsift.format.Judge;
import io.sigsift.format.Keys;
import io.sigsift.format.Page;
import io.sigsift.format.Payload;
import io.sigsift.format.Setup;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Tag;
import io.sigsift.option.Setting;
import io.sigsift.site.SiteState;
import io.sigsift.trust.Anchor;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** DSSE envelopes, in JSON. */
public final class DsseFormat implements Format {
  @Override
  public List<Tag> tags() {
    return List.of(DsseTag.values());
  }

  @Override
  public Set<Kind> kinds() {
    return Set.of(Kind.DSSE);
  }

  @Override
  public List<Setting<?>> settings() {
    return DsseRules.SETTINGS;
  }

  @Override
  public Rules configure(Setup setup) throws IOException {
    DsseRules rules = DsseRules.of(setup);
    return workshop -> new TrustedKeys(rules, workshop.anchors(), workshop.site());
  }

  @Override
  public @Nullable Payload payloadOf(Message message) {
    Envelope envelope = Envelope.parse(message.bytes(), message.from(), message.to());
    return envelope.broken != null
        ? null
        : new Payload(
            requireNonNull(envelope.type),
            Payload.NONE,
            Payload.NONE,
            Arrays.copyOfRange(envelope.buffer, envelope.payloadFrom, envelope.payloadTo));
  }

  @Override
  public TextFormat newTextFormat(PacketSink sink) {
    return new EnvelopeFiles(sink);
  }

  @Override
  public @Nullable String advice(Reason reason, List<Anchor> anchors) {
    return switch (reason) {
      case BAD_SIGNATURE ->
          "none of the given keys fits, so the envelope was altered or another key signed it; pass"
              + " that key with --trust FILE if you trust it. Tried: "
              + EnvelopeKey.list(anchors)
              + ".";
      case NO_ANCHOR ->
          "anyone can make a certificate. For a Sigstore bundle, pass trusted_root.json with"
              + " --trust FILE, and the signer with --identity and --issuer; otherwise pass the key"
              + " or its authority with --trust FILE.";
      case WRONG_IDENTITY, WRONG_ISSUER ->
          "the evidence is sound, so that signer did sign these. If you accept it, name it with"
              + " --identity and --issuer.";
      case UNKNOWN_LOG, UNKNOWN_AUTHORITY ->
          "if these are newer than your trusted root, or from another Sigstore instance, get that"
              + " root from its owner.";
      case WRONG_SUBJECT ->
          "these are about other artifacts, or yours was changed after it was attested.";
      case KEYLESS_CERTIFICATE ->
          "pass the authority in a trusted root, and the signer with --identity and --issuer.";
      case CERTIFICATE_EXPIRED, CERTIFICATE_NOT_YET_VALID ->
          "under an X.509 authority, --at TIME sets the clock. Under a trusted root, only the time"
              + " that the bundle proves counts.";
      case PAYLOAD_TYPE_NOT_ALLOWED -> "if you accept this type, add it with --payload-type TYPE.";
      case BELOW_THRESHOLD ->
          "pass the other signers' keys with --trust FILE, or lower --threshold.";
      case TOO_LARGE ->
          "an envelope may have "
              + (Limits.ENVELOPE_BYTES >> 20)
              + " MiB of JSON (an eighth of the heap, at most 256), "
              + Limits.SIGNATURES_PER_ENVELOPE
              + " signatures and "
              + Limits.JSON_DEPTH
              + " levels.";
      default -> null;
    };
  }

  private record TrustedKeys(DsseRules rules, List<Anchor> anchors, SiteState site)
      implements Keys {
    @Override
    public Judge newJudge(Checker checker) {
      return new DsseJudge(rules, anchors, site, checker);
    }

    @Override
    public void describe(Judgement judgement, Page page) {
      DsseLayout.describe(judgement, rules, page);
      if (judgement.reason() == Reason.BAD_SIGNATURE
          && (rules.roots() == null || !anchors.isEmpty())) {
        page.heading("No given key fits");
        page.line("tried", EnvelopeKey.list(anchors), true);
      }
    }
  }
}
