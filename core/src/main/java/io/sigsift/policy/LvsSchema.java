package io.sigsift.policy;

import io.sigsift.ndn.Name;
import io.sigsift.ndn.NdnPacket;
import io.sigsift.ndn.Types;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A LightVerSec schema: a tree of name patterns, in which each node lists the nodes that may sign
 * it.
 */
final class LvsSchema extends LocatorPolicy {
  private static final Ruling NO_RULE = new Ruling(false, "no rule of the schema matches the name");

  /** A fixed component, or else whatever a tag is bound to. */
  record Term(@Nullable Name component, int tag) {}

  /** Holds if the component equals all the terms, or only has their type. */
  record Choice(boolean typeOnly, List<Term> terms) {}

  record ValueEdge(int target, Name component) {}

  /** Each constraint must hold, by one of its choices. */
  record PatternEdge(int target, int tag, List<List<Choice>> constraints) {}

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

  private interface Visitor {
    boolean accepts(int node, @Nullable Binding bindings);
  }

  private final List<Node> nodes;
  private final int start;
  private final int namedPatterns;

  LvsSchema(List<Node> nodes, int start, int namedPatterns) {
    this.nodes = nodes;
    this.start = start;
    this.namedPatterns = namedPatterns;
  }

  @Override
  Name nameOf(NdnPacket packet) {
    return Name.of(packet.bytes, packet.name.value, packet.name.end);
  }

  @Override
  Ruling rule(NdnPacket packet, Name name, Name locator, Name keyName) {
    Ruling[] ruling = {NO_RULE};
    Name key = withoutImplicitDigest(locator);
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
                        + " matches, but none of its signers matches the key locator");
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
              : edge.constraints().stream()
                  .allMatch(
                      choices ->
                          choices.stream()
                              .anyMatch(choice -> holds(choice, name, index, bindings)));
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

  private static boolean holds(Choice choice, Name name, int index, @Nullable Binding bindings) {
    for (Term term : choice.terms()) {
      Name fixed = term.component();
      Binding other = fixed != null ? new Binding(0, fixed, 0, null) : find(bindings, term.tag());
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
