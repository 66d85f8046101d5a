package io.sigsift.ndn;

import io.sigsift.message.Message;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.ndn.packet.SignatureType;
import io.sigsift.site.Area;
import io.sigsift.site.Scope;
import io.sigsift.trust.Candidates;
import io.sigsift.trust.Candidates.Candidate;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.KeyRing;
import io.sigsift.trust.Reference;
import io.sigsift.wire.Name;
import io.sigsift.wire.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says which certificates stand between a packet and a chain. One thread owns it. */
public final class MissingCertificates {
  private static final int MAX_KEYS = 4;

  /** A packet or one of its invitations, and the key that it asks for. */
  private record Part(NdnPacket signed, Reference signer) {}

  private final SitePolicies policies;
  private final Area area;
  private final KeyRing ring;

  public MissingCertificates(SitePolicies policies, Area area, KeyRing ring) {
    this.policies = policies;
    this.area = area;
    this.ring = ring;
  }

  /** The names to ask for, perhaps none; null if the packet should be judged again. */
  public @Nullable List<Name> of(Message message, long clockMillis) {
    List<Part> signed = signedParts(message.bytes(), message.from(), message.to());
    Scope scope = area.scope();
    List<Name> names = new ArrayList<>();
    boolean complete = !signed.isEmpty();
    for (Part part : signed) {
      Candidates candidates = ring.find(part.signer());
      if (ring.currentChain(candidates, scope, clockMillis, Long.MAX_VALUE) == null) {
        complete = false;
        // The key's own certificate is asked for too, since those at hand may be forged or expired.
        addLocator(part.signed(), names);
        candidates.keys().stream()
            .limit(MAX_KEYS)
            .forEach(key -> addIssuers(key, candidates.reference(), names));
      }
      if (hasNews(candidates, scope, message.keysKnown(), clockMillis)) {
        return null;
      }
    }
    return complete ? null : names;
  }

  /** Whether a key has a chain that it lacked when the packet was judged. */
  private boolean hasNews(Candidates candidates, Scope scope, long judgedAt, long clockMillis) {
    return candidates.keys().stream().anyMatch(key -> key.hearsay() && key.since() > judgedAt)
        || (ring.currentChain(candidates, scope, clockMillis, judgedAt) == null
            && ring.currentChain(candidates, scope, clockMillis, Long.MAX_VALUE) != null);
  }

  private void addIssuers(Candidate candidate, Reference reference, List<Name> names) {
    for (Certificate certificate : ring.findBreak(candidate.key(), reference).path()) {
      for (Part part : signedParts(certificate.packet(), 0, certificate.packet().length)) {
        if (!ring.find(part.signer()).bound()) {
          addLocator(part.signed(), names);
        }
      }
    }
  }

  /** A packet and its invitations, if it names a key. It enters the packet's area. */
  private List<Part> signedParts(byte[] bytes, int from, int to) {
    NdnPacket decoded = new NdnPacket();
    if (decoded.decode(bytes, from, to) != null || !decoded.namesAKey()) {
      return List.of();
    }
    KeyLocators locators = policies.in(area.enter(bytes, decoded.name.value, decoded.name.end));
    List<Invitation> invitations = Invitation.inside(decoded, locators.policy());
    return Stream.concat(
            Stream.of(decoded), invitations.stream().map(invitation -> invitation.data))
        .map(part -> new Part(part, locators.read(part, null)))
        .toList();
  }

  private static void addLocator(NdnPacket signed, List<Name> names) {
    Span locator = signed.info.locator;
    if (!signed.info.locatorIsDigest
        && locator.length() > 0
        && signed.info.type() != SignatureType.HMAC) {
      names.add(Name.of(signed.bytes, locator.value, locator.end));
    }
  }
}
