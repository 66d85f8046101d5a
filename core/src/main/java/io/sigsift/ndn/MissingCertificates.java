package io.sigsift.ndn;

import io.sigsift.message.Message;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.ndn.packet.SignatureType;
import io.sigsift.ndn.policy.Policy;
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

  private final Policy policy;
  private final KeyLocators locators;
  private final KeyRing ring;

  public MissingCertificates(Policy policy, KeyRing ring) {
    this.policy = policy;
    this.locators = new KeyLocators(policy);
    this.ring = ring;
  }

  /** The names to ask for, perhaps none; null if the packet should be judged again. */
  public @Nullable List<Name> of(Message message, long clockMillis) {
    List<NdnPacket> signed = signedParts(message.bytes(), message.from(), message.to());
    List<Name> names = new ArrayList<>();
    boolean complete = !signed.isEmpty();
    for (NdnPacket part : signed) {
      Candidates candidates = ring.find(locators.read(part, null));
      if (ring.currentChain(candidates, clockMillis, Long.MAX_VALUE) == null) {
        complete = false;
        // The key's own certificate is asked for too, since those at hand may be forged or expired.
        addLocator(part, names);
        candidates.keys().stream()
            .limit(MAX_KEYS)
            .forEach(key -> addIssuers(key, candidates.reference(), names));
      }
      if (hasNews(candidates, message.keysKnown(), clockMillis)) {
        return null;
      }
    }
    return complete ? null : names;
  }

  /** Whether a key has a chain that it lacked when the packet was judged. */
  private boolean hasNews(Candidates candidates, long judgedAt, long clockMillis) {
    return candidates.keys().stream().anyMatch(key -> key.hearsay() && key.since() > judgedAt)
        || (ring.currentChain(candidates, clockMillis, judgedAt) == null
            && ring.currentChain(candidates, clockMillis, Long.MAX_VALUE) != null);
  }

  private void addIssuers(Candidate candidate, Reference reference, List<Name> names) {
    for (Certificate certificate : ring.findBreak(candidate.key(), reference).path()) {
      for (NdnPacket part : signedParts(certificate.packet(), 0, certificate.packet().length)) {
        if (!ring.find(locators.read(part, null)).bound()) {
          addLocator(part, names);
        }
      }
    }
  }

  /** A packet and its invitations, if it names a key. */
  private List<NdnPacket> signedParts(byte[] bytes, int from, int to) {
    NdnPacket decoded = new NdnPacket();
    if (decoded.decode(bytes, from, to) != null || !decoded.namesAKey()) {
      return List.of();
    }
    List<Invitation> invitations = Invitation.inside(decoded, policy);
    return Stream.concat(
            Stream.of(decoded), invitations.stream().map(invitation -> invitation.data))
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
