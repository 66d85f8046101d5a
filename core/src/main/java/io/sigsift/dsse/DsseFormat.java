package io.sigsift.dsse;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.cache.Checker;
import io.sigsift.capture.TextFormat;
import io.sigsift.format.Format;
import io.sigsift.format.Judge;
import io.sigsift.format.Keys;
import io.sigsift.format.Page;
import io.sigsift.format.Setup;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Judgement;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Tag;
import io.sigsift.option.Setting;
import io.sigsift.trust.Anchor;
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
  public Rules configure(Setup setup) {
    DsseRules rules = DsseRules.of(setup.settings());
    return workshop -> new TrustedKeys(rules, workshop.anchors());
  }

  @Override
  public TextFormat newTextFormat(PacketSink sink) {
    return new EnvelopeFiles(sink);
  }

  @Override
  public @Nullable String advice(Reason reason) {
    return switch (reason) {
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

  private record TrustedKeys(DsseRules rules, List<Anchor> anchors) implements Keys {
    @Override
    public Judge newJudge(Checker checker) {
      return new DsseJudge(rules, anchors, checker);
    }

    @Override
    public void describe(Judgement judgement, Page page) {
      DsseLayout.describe(judgement, rules, page);
    }
  }
}
