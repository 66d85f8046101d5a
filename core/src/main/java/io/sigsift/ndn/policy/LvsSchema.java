package io.sigsift.ndn.policy;

import io.sigsift.Kind;
import io.sigsift.LvsDialect;
import io.sigsift.ndn.packet.Certificates;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.trust.ChainRules.Right;
import io.sigsift.trust.Role;
import io.sigsift.wire.Name;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A LightVerSec schema: a tree of name patterns, in which each node lists the nodes that may sign
 * it.
 */
final class LvsSchema extends LocatorPolicy {
  private static final Ruling NO_RULE = new Ruling(false, "no rule of the schema matches the name");
  private static final Ruling SELF_SIGNED =
      new Ruling(false, "ndnd takes Data whose name starts with its key locator for a root");

  /** A fixed component, or else whatever a tag is bound to. */
  record Term(@Nullable Name component, int tag) {}

  /** Holds if the component equals all the terms, or only has their type. */
  record Choice(boolean typeOnly, List<Term> terms) {}

  record ValueEdge(int target, Name component) {}

  /** Each constraint must hold, by one of its choices. */
  record PatternEdge(int target, int tag, List<List<Choice>> constraints) {
    boolean refersToTags() {
      return constraints.stream()
          .flatMap(List::stream)
          .flatMap(choice -> choice.terms().stream())
          .anyMatch(term -> term.component() == null);
    }
  }

  record Node(
      List<String> rules,
      List<ValueEdge> values,
      List<PatternEdge> patterns,
      Set<Integer> signers) {
    String title() {
      return String.join(" or ", rules);
    }
  }

  /** The named patterns bound so far, the latest first. */
  private record Binding(int tag, Name name, int index, @Nullable Binding earlier) {}

  /** python-ndn raises an error there, so no later rule is tried. */
  private static final class UnboundArgument extends RuntimeException {
    UnboundArgument() {
      super(null, null, false, false);
    }
  }

  private interface Visitor {
    boolean accepts(int node, @Nullable Binding bindings);
  }

  private final List<Node> nodes;
  private final int start;
  private final int namedPatterns;
  private final LvsDialect dialect;

  LvsSchema(List<Node> nodes, int start, int namedPatterns, LvsDialect dialect) {
    this.nodes = nodes;
    this.start = start;
    this.namedPatterns = namedPatterns;
    this.dialect = dialect;
  }

  @Override
  public Naming naming() {
    return Naming.TRAITS;
  }

  /** Issuer id and version count only as far as an edge that they can meet tells them apart. */
  @Override
  public byte[] traitsOf(Name certificate) {
    TlvWriter traits = new TlvWriter();
    Name matched = withoutImplicitDigest(certificate);
    List<Integer> reached = List.of(start);
    for (int index = 0; index < matched.size(); index++) {
      reached =
          step(reached, matched, index, index >= certificate.size() - 2 ? traits : new TlvWriter());
    }
    return traits.addNumber(Types.GENERIC, matched.size()).toByteArray();
  }

  @Override
  public boolean readsInvitations() {
    return dialect == LvsDialect.NDND;
  }

  @Override
  public Ruling ruleOnInvitation(NdnPacket invitation, Name signed, Role inviter) {
    return rule(invitation, signed, inviter);
  }

  @Override
  Name nameOf(NdnPacket packet) {
    return packet.wholeName();
  }

  @Override
  Ruling rule(NdnPacket packet, Name name, Name locator, Role signer) {
    boolean byNdnd = dialect == LvsDialect.NDND && packet.kind == Kind.NDN_DATA;
    if (byNdnd
        && locator.isPrefixOf(packet.wholeName())
        && !(signer.isAnchor() && Certificates.isCertificate(packet))) {
      return SELF_SIGNED;
    }
    Ruling ruling = check(name, Certificates.nameOf(signer));
    if (!ruling.allowed() && signer.certificateName() == null) {
      // A bare key has no certificate, so it has the name that it is bound to and signs with.
      ruling = check(name, locator);
    }
    return byNdnd && !ruling.allowed()
        ? new Ruling(Right.INVITED, ruling.rule() + ", so it takes an invitation")
        : ruling;
  }

  /**
   * The nodes that a component may lead to under any bindings. Writes down each of them, and the
   * component itself if a binding may depend on it.
   */
  private List<Integer> step(List<Integer> from, Name name, int index, TlvWriter traits) {
    List<Integer> reached = new ArrayList<>();
    for (int at : from) {
      for (ValueEdge edge : nodes.get(at).values()) {
        if (name.has(index, edge.component(), 0)) {
          reached.add(edge.target());
        }
      }
      for (PatternEdge edge : nodes.get(at).patterns()) {
        boolean binds = edge.tag() <= namedPatterns || edge.refersToTags();
        if (binds) {
          traits.add(Types.NAME, name.slice(index, index + 1).encoded());
        }
        if (binds || satisfies(edge, name, index, null)) {
          reached.add(edge.target());
        }
      }
    }
    reached.forEach(node -> traits.addNumber(Types.SEGMENT, node));
    return reached;
  }

  private Ruling check(Name name, Name certificate) {
    try {
      return search(name, certificate);
    } catch (UnboundArgument e) {
      return new Ruling(false, "the schema calls $eq_type on a pattern that is not bound");
    }
  }

  private Ruling search(Name name, Name certificate) {
    Ruling[] ruling = {NO_RULE};
    Name key = withoutImplicitDigest(certificate);
    walk(
        start,
        withoutImplicitDigest(name),
        0,
        null,
        (matched, bindings) -> {
          Node node = nodes.get(matched);
          boolean allowed =
              walk(
                  start,
                  key,
                  0,
                  bindings,
                  (signer, ignored) -> {
                    if (node.signers().contains(signer)) {
                      ruling[0] =
                          new Ruling(
                              true,
                              "schema rule " + node.title() + " <= " + nodes.get(signer).title());
                    }
                    return ruling[0].allowed();
                  });
          if (!allowed && !node.rules().isEmpty()) {
            ruling[0] =
                new Ruling(
                    false,
                    "schema rule "
                        + node.title()
                        + " matches, but none of its signers matches the signer's certificate");
          }
          return allowed;
        });
    return ruling[0];
  }

  /** Visits each node at which the name runs out, until one is accepted. */
  private boolean walk(int at, Name name, int index, @Nullable Binding bindings, Visitor visitor) {
    if (index == name.size()) {
      return visitor.accepts(at, bindings);
    }
    for (ValueEdge edge : nodes.get(at).values()) {
      if (name.has(index, edge.component(), 0)
          && walk(edge.target(), name, index + 1, bindings, visitor)) {
        return true;
      }
    }
    for (PatternEdge edge : nodes.get(at).patterns()) {
      Binding bound = find(bindings, edge.tag());
      // As in python-ndn, a pattern that is already bound is not constrained again.
      boolean fits =
          bound != null
              ? name.has(index, bound.name(), bound.index())
              : satisfies(edge, name, index, bindings);
      if (fits
          && walk(
              edge.target(),
              name,
              index + 1,
              bound == null && edge.tag() <= namedPatterns
                  ? new Binding(edge.tag(), name, index, bindings)
                  : bindings,
              visitor)) {
        return true;
      }
    }
    return false;
  }

  private static boolean satisfies(
      PatternEdge edge, Name name, int index, @Nullable Binding bindings) {
    return edge.constraints().stream()
        .allMatch(
            choices -> choices.stream().anyMatch(choice -> holds(choice, name, index, bindings)));
  }

  private static boolean holds(Choice choice, Name name, int index, @Nullable Binding bindings) {
    for (Term term : choice.terms()) {
      Name fixed = term.component();
      Binding other = fixed != null ? new Binding(0, fixed, 0, null) : find(bindings, term.tag());
      if (other == null && choice.typeOnly()) {
        throw new UnboundArgument();
      }
      if (other == null
          || !(choice.typeOnly()
              ? name.type(index) == other.name().type(other.index())
              : name.has(index, other.name(), other.index()))) {
        return false;
      }
    }
    return true;
  }

  private static @Nullable Binding find(@Nullable Binding bindings, int tag) {
    Binding binding = bindings;
    while (binding != null && binding.tag() != tag) {
      binding = binding.earlier();
    }
    return binding;
  }

  private static Name withoutImplicitDigest(Name name) {
    return name.size() > 0 && name.type(name.size() - 1) == Types.IMPLICIT_DIGEST
        ? name.withoutLast(1)
        : name;
  }
}
