package io.sigsift.ccnx;

import io.sigsift.Kind;
import io.sigsift.Rules;
import io.sigsift.bytes.Hierarchy;
import io.sigsift.cache.Checker;
import io.sigsift.format.Format;
import io.sigsift.format.Judge;
import io.sigsift.format.Keys;
import io.sigsift.format.Page;
import io.sigsift.format.Payload;
import io.sigsift.format.Setup;
import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Protocol;
import io.sigsift.message.Tag;
import io.sigsift.option.Setting;
import io.sigsift.site.SiteState;
import io.sigsift.trust.KeyCollector;
import io.sigsift.trust.KeyRing;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** CCNx 0.x: ContentObjects and Interests in ccnb. */
public final class CcnxFormat implements Format {
  @Override
  public List<Tag> tags() {
    return List.of(CcnxTag.values());
  }

  @Override
  public Set<Kind> kinds() {
    return Set.of(Kind.CCNX_CONTENT, Kind.CCNX_INTEREST);
  }

  @Override
  public boolean passesUnsigned(Kind kind) {
    return kind == Kind.CCNX_INTEREST;
  }

  @Override
  public Hierarchy names() {
    return CcnxUri.NOTATION;
  }

  @Override
  public @Nullable Payload payloadOf(Message message) {
    return CcnxSegments.payloadOf(message);
  }

  @Override
  public List<Setting<?>> settings() {
    return CcnxRules.SETTINGS;
  }

  @Override
  public Rules configure(Setup setup) {
    CcnxRules rules = CcnxRules.of(setup);
    return workshop ->
        new KeyObjects(
            rules,
            workshop.site(),
            workshop.newRing(
                new CcnxChainRules(rules, workshop.site(), workshop.newChecker()),
                new KeyRing.Budget(Limits.KEY_OBJECT_BYTES, Limits.KEY_OBJECT_BYTES)));
  }

  @Override
  public Protocol newProtocol(PacketSink sink, Coverage coverage, boolean carried) {
    return new CcnxProtocol(sink);
  }

  @Override
  public byte @Nullable [] certificateIn(Tag tag, byte[] bytes, int from, int to) {
    return KeyObjectCollector.holdsKey(bytes, from, to)
        ? Arrays.copyOfRange(bytes, from, to)
        : null;
  }

  @Override
  public Saved save(byte[] certificate) {
    return new Saved(".ccnb", certificate);
  }

  private record KeyObjects(CcnxRules rules, SiteState site, KeyRing ring) implements Keys {
    @Override
    public Judge newJudge(Checker checker) {
      return new CcnxJudge(rules, site.newArea(CcnxUri.NOTATION), ring, checker);
    }

    @Override
    public void describe(Judgement judgement, Page page) {
      CcnxLayout.describe(judgement, page);
    }

    @Override
    public KeyCollector newCollector(boolean patient) {
      return new KeyObjectCollector(ring);
    }
  }
}
