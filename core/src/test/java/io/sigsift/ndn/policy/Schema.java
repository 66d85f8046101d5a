package io.sigsift.ndn.policy;

import static io.sigsift.Fixtures.bytes;
import static io.sigsift.wire.TlvWriter.element;

import io.sigsift.wire.Name;
import io.sigsift.wire.TlvWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An LVS schema, with a plain reading of it and its compiled form. In a rule's name {@code _} is
 * any component, and {@code $u} the one named pattern.
 */
public final class Schema {
  private record Rule(List<String> name, List<String> signers) {}

  private final Map<String, Rule> rules = new LinkedHashMap<>();

  public Schema rule(String title, String name, String... signers) {
    rules.put(title, new Rule(components(name), List.of(signers)));
    return this;
  }

  public static List<String> components(String uri) {
    return Stream.of(uri.split("/", -1)).filter(component -> !component.isEmpty()).toList();
  }

  public boolean allows(String packet, String certificate) {
    for (Rule rule : rules.values()) {
      for (String signer : rule.signers()) {
        Set<String> bound = new HashSet<>();
        if (matches(rule, packet, bound)
            && matches(rules.get(signer), certificate, bound)
            && bound.size() <= 1) {
          return true;
        }
      }
    }
    return false;
  }

  public byte[] compile() {
    List<TlvWriter> nodes = new ArrayList<>(List.of(new TlvWriter()));
    Map<List<String>, Integer> ids = new HashMap<>(Map.of(List.of(), 0));
    for (Rule rule : rules.values()) {
      for (int i = 1; i <= rule.name().size(); i++) {
        if (ids.putIfAbsent(rule.name().subList(0, i), nodes.size()) == null) {
          nodes
              .get(ids.get(rule.name().subList(0, i - 1)))
              .addEncoded(edge(rule.name().get(i - 1), nodes.size()));
          nodes.add(new TlvWriter());
        }
      }
    }
    rules.forEach(
        (title, rule) -> {
          TlvWriter node = nodes.get(ids.get(rule.name())).add(0x29, bytes("#" + title));
          rule.signers().forEach(signer -> node.addNumber(0x55, ids.get(rules.get(signer).name())));
        });
    TlvWriter model =
        new TlvWriter().addNumber(0x61, 0x11000).addNumber(0x25, 0).addNumber(0x69, 1);
    IntStream.range(0, nodes.size())
        .forEach(
            id ->
                model.add(0x63, element(0x25, TlvWriter.number(id)), nodes.get(id).toByteArray()));
    return model.toByteArray();
  }

  private static byte[] edge(String component, int target) {
    TlvWriter edge = new TlvWriter().addNumber(0x25, target);
    return switch (component) {
      case "$u" -> element(0x53, edge.addNumber(0x23, 1).toByteArray());
      case "_" -> element(0x53, edge.addNumber(0x23, 1L + target).toByteArray());
      default -> element(0x51, edge.add(0x21, Name.parse(component).encoded()).toByteArray());
    };
  }

  private static boolean matches(Rule rule, String uri, Set<String> bound) {
    List<String> name = components(uri);
    for (int i = 0; i < name.size() && name.size() == rule.name().size(); i++) {
      String wanted = rule.name().get(i);
      if (wanted.equals("$u")) {
        bound.add(name.get(i));
      } else if (!wanted.equals("_") && !wanted.equals(name.get(i))) {
        return false;
      }
    }
    return name.size() == rule.name().size();
  }
}
