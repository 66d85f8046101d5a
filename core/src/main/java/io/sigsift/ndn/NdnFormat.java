package io.sigsift.ndn;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Rules;
import io.sigsift.bytes.Hierarchy;
import io.sigsift.capture.Armour;
import io.sigsift.format.Format;
import io.sigsift.format.Payload;
import io.sigsift.format.Setup;
import io.sigsift.ledger.Coverage;
import io.sigsift.message.Message;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Protocol;
import io.sigsift.message.Tag;
import io.sigsift.ndn.packet.CaProfiles;
import io.sigsift.ndn.packet.CarriedData;
import io.sigsift.ndn.packet.NdnProtocol;
import io.sigsift.ndn.packet.NdnTag;
import io.sigsift.option.Setting;
import io.sigsift.trust.Anchor;
import io.sigsift.wire.NameUri;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Named Data Networking: Data, Interests and Nacks. */
public final class NdnFormat implements Format {
  @Override
  public List<Tag> tags() {
    return List.of(NdnTag.values());
  }

  @Override
  public Set<Kind> kinds() {
    return Set.of(Kind.NDN_DATA, Kind.NDN_INTEREST, Kind.NDN_COMMAND, Kind.NDN_NACK);
  }

  @Override
  public boolean passesUnsigned(Kind kind) {
    return kind == Kind.NDN_INTEREST || kind == Kind.NDN_NACK;
  }

  @Override
  public Hierarchy names() {
    return NameUri.NOTATION;
  }

  @Override
  public @Nullable Payload payloadOf(Message message) {
    return message.tag() == NdnTag.NACK ? null : Segments.payloadOf(message);
  }

  @Override
  public List<Setting<?>> settings() {
    return NdnRules.SETTINGS;
  }

  @Override
  public Rules configure(Setup setup) throws IOException {
    NdnRules rules = NdnRules.read(setup);
    return workshop -> new NdnKeys(rules, workshop);
  }

  @Override
  public Protocol newProtocol(PacketSink sink, Coverage coverage, boolean carried) {
    return new NdnProtocol(sink, coverage, carried);
  }

  @Override
  public PacketSink withCarried(PacketSink sink) {
    return new CarriedData(sink);
  }

  @Override
  public byte @Nullable [] certificateIn(Tag tag, byte[] bytes, int from, int to) {
    if (tag == NdnTag.NACK) {
      return null;
    }
    return CertificateCollector.holdsKey(bytes, from, to)
        ? Arrays.copyOfRange(bytes, from, to)
        : CaProfiles.certificateIn(bytes, from, to);
  }

  @Override
  public Saved save(byte[] certificate) {
    return new Saved(".ndncert", Armour.write("", certificate).getBytes(US_ASCII));
  }

  @Override
  public @Nullable String advice(Reason reason, List<Anchor> anchors) {
    return reason == Reason.UNKNOWN_KEY
        ? "pass the key's certificate with --certs FILE, or the key with --trust NAME=FILE or"
            + " --hmac NAME=FILE."
        : null;
  }
}
