package io.sigsift.ccnx1;

import io.sigsift.Kind;
import io.sigsift.Rules;
import io.sigsift.bytes.Hierarchy;
import io.sigsift.ccnx1.packet.Ccnx1Packet;
import io.sigsift.ccnx1.packet.Ccnx1Protocol;
import io.sigsift.ccnx1.packet.Ccnx1Tag;
import io.sigsift.ccnx1.packet.Ccnx1Uri;
import io.sigsift.ccnx1.packet.Chunks;
import io.sigsift.format.Format;
import io.sigsift.format.Payload;
import io.sigsift.format.Setup;
import io.sigsift.ledger.Coverage;
import io.sigsift.message.Message;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Protocol;
import io.sigsift.message.Tag;
import io.sigsift.site.SiteOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** CCNx 1.0: Content Objects, Interests, Interest Returns and CCNinfo, and FLIC manifests. */
public final class Ccnx1Format implements Format {
  @Override
  public List<Tag> tags() {
    return List.of(Ccnx1Tag.values());
  }

  @Override
  public Set<Kind> kinds() {
    return Set.of(Kind.CCNX1_CONTENT, Kind.CCNX1_INTEREST, Kind.CCNX1_RETURN, Kind.CCNX1_INFO);
  }

  @Override
  public boolean passesUnsigned(Kind kind) {
    return kind != Kind.CCNX1_CONTENT;
  }

  @Override
  public Hierarchy names() {
    return Ccnx1Uri.NOTATION;
  }

  @Override
  public Rules configure(Setup setup) throws IOException {
    List<RequiredSignatures.Prefix> prefixes = new ArrayList<>();
    setup
        .settings()
        .forEach(
            SiteOptions.REQUIRE_SIGNED,
            uri -> {
              if (SiteOptions.isCcnx(uri)) {
                prefixes.add(RequiredSignatures.Prefix.parse(uri.strip()));
              }
            });
    return workshop -> new Ccnx1Keys(workshop, new RequiredSignatures(prefixes));
  }

  @Override
  public Protocol newProtocol(PacketSink sink, Coverage coverage, boolean carried) {
    return new Ccnx1Protocol(sink);
  }

  @Override
  public byte @Nullable [] certificateIn(Tag tag, byte[] bytes, int from, int to) {
    return Ccnx1Collector.bringsAnything(bytes, from, to)
        ? Arrays.copyOfRange(bytes, from, to)
        : null;
  }

  @Override
  public @Nullable Payload payloadOf(Message message) {
    Ccnx1Packet packet = new Ccnx1Packet();
    return packet.decode(message.bytes(), message.from(), message.to()) == null
        ? Chunks.payloadOf(packet)
        : null;
  }
}
