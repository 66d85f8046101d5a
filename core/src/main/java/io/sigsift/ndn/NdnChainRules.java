package io.sigsift.ndn;

import static java.util.Objects.requireNonNull;

import io.sigsift.bytes.Bytes;
import io.sigsift.cache.Checker;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.ndn.packet.Certificates;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.ndn.policy.Policy;
import io.sigsift.site.Area;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.ChainRules;
import io.sigsift.trust.Handles;
import io.sigsift.trust.Role;
import io.sigsift.wire.Name;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.util.ArrayList;
import java.util.List;

/** Judges a certificate as a link, by the same signature rules and policy as any Data. */
public final class NdnChainRules implements ChainRules {
  /** A locator that is shorter than a key name counts up to the size of a forwarder's packet. */
  private static final int LONGEST_PREFIX_BYTES = 8800;

  private final NdnPacket packet = new NdnPacket();
  private final SitePolicies policies;
  private final Area area;
  private final Checker checker;
  private final int longestChain;
  private final boolean byPrefix;
  private final List<Policy> schemas;

  /** Those of the policy for the certificate that is open. */
  private KeyLocators locators;

  /** The key ring's lock guards this object, its area and its checker. */
  public NdnChainRules(SitePolicies policies, Area area, Checker checker) {
    this.policies = policies;
    this.area = area;
    this.checker = checker;
    this.byPrefix = !policies.withNaming(Policy.Naming.PREFIX).isEmpty();
    this.schemas = policies.withNaming(Policy.Naming.TRAITS);
    this.locators = policies.in(area);
    this.longestChain = policies.longestChain();
  }

  @Override
  public List<Signed> signaturesOf(Certificate certificate) {
    List<Invitation> invitations = open(certificate);
    if (!packet.namesAKey()) {
      return List.of();
    }
    List<Signed> signatures = new ArrayList<>(1);
    signatures.add(
        new Signed(
            locators.read(packet, Invitation.at(invitations, 0)),
            certificate.notBefore(),
            certificate.notAfter(),
            certificate.claim()));
    for (Invitation invitation : invitations) {
      NdnPacket data = invitation.data;
      signatures.add(
          new Signed(
              locators.read(data, Invitation.at(invitations, signatures.size())),
              invitation.validity.notBefore(),
              invitation.validity.notAfter(),
              Certificates.claim(data)));
    }
    return signatures;
  }

  @Override
  public boolean matches(Certificate certificate, int signature, VerificationKey key) {
    return signed(certificate, signature).isSignedBy(key, checker);
  }

  @Override
  public List<Boolean> matchAll(List<Question> questions) {
    List<SignatureCheck> checks = new ArrayList<>();
    for (Question question : questions) {
      checks.add(signed(question.certificate(), question.signature()).checkUnder(question.key()));
    }
    checks.forEach(checker::submit);
    checker.run();
    return checks.stream().map(check -> check.outcome == Outcome.MATCH).toList();
  }

  private NdnPacket signed(Certificate certificate, int signature) {
    List<Invitation> invitations = open(certificate);
    return signature == 0 ? packet : invitations.get(signature - 1).data;
  }

  @Override
  public Right rightOf(Certificate certificate, int signature, Role signer) {
    List<Invitation> invitations = open(certificate);
    Policy policy = locators.policy();
    Right right =
        (signature == 0
                ? policy.ruleOnLink(packet, signer)
                : policy.ruleOnInvitation(
                    invitations.get(signature - 1).data, packet.wholeName(), signer))
            .right();
    Invitation next = Invitation.at(invitations, signature);
    return right == Right.INVITED && (next == null || !next.admits(packet.wholeName(), signer))
        ? Right.REFUSED
        : right;
  }

  @Override
  public Certificate withoutAdditions(Certificate certificate) {
    packet.decode(certificate.packet(), 0, certificate.packet().length);
    return certificate.keeping(Certificates.plainForm(packet));
  }

  @Override
  public List<Capacity> capacitiesOf(Certificate certificate) {
    Name name = Name.of(requireNonNull(certificate.name()).array());
    List<Capacity> capacities = new ArrayList<>(1);
    capacities.add(
        schemas.isEmpty()
            ? ChainRules.super.capacitiesOf(certificate).get(0)
            : byTraits(certificate, name));
    if (byPrefix) {
      capacities.add(byName(name.withoutLast(1), name.withoutLast(1)));
      capacities.add(byName(name, name));
    }
    if (!schemas.isEmpty() && schemas.get(0).readsInvitations()) {
      capacities.add(byName(name, name.withoutLast(2)));
    }
    return capacities;
  }

  @Override
  public List<Bytes> waysTo(Bytes handle) {
    if (!byPrefix || !Handles.isName(handle)) {
      return List.of(handle);
    }
    List<Bytes> prefixes = new ArrayList<>();
    byte[] name = handle.array();
    for (Tlv component = new Tlv().over(name, 0, name.length);
        component.next() && component.start <= LONGEST_PREFIX_BYTES; ) {
      prefixes.add(Bytes.copyOf(name, 0, component.start));
    }
    prefixes.add(handle);
    return prefixes;
  }

  @Override
  public boolean isNameBound() {
    return policies.withNaming(Policy.Naming.KEY).isEmpty();
  }

  @Override
  public int longestChain() {
    return longestChain;
  }

  /** The role of the certificates that no schema can tell apart. It serves other policies too. */
  private Capacity byTraits(Certificate certificate, Name name) {
    TlvWriter traits = new TlvWriter();
    schemas.forEach(schema -> traits.add(Types.GENERIC, schema.traitsOf(name)));
    return new Capacity(
        Handles.ofDigest(traits.toByteArray()), certificate.name(), certificate.handles());
  }

  /** The role of the certificates whose names start with one name, filed under another. */
  private static Capacity byName(Name name, Name filedUnder) {
    return new Capacity(
        Handles.ofCertificateName(name.encoded()),
        name.toBytes(),
        List.of(Handles.ofCertificateName(filedUnder.encoded())));
  }

  /** Decodes a certificate into {@link #packet}, and returns the invitations that count. */
  private List<Invitation> open(Certificate certificate) {
    packet.decode(certificate.packet(), 0, certificate.packet().length);
    locators = policies.in(area.enter(packet.bytes, packet.name.value, packet.name.end));
    return Invitation.inside(packet, locators.policy());
  }
}
