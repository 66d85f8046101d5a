package io.sigsift.ndn.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.LvsDialect;
import io.sigsift.bytes.BigEndian;
import io.sigsift.wire.Name;
import io.sigsift.wire.Tlv;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads python-ndn's binary format for compiled schemas, whose type numbers are its own. */
final class LvsReader {
  static final int VERSION = 0x61;

  private static final int KNOWN_VERSION = 0x00011000;
  private static final int COMPONENT = 0x21;
  private static final int TAG = 0x23;
  private static final int NODE_ID = 0x25;
  private static final int FUNCTION = 0x27;
  private static final int IDENTIFIER = 0x29;
  private static final int CALL = 0x31;
  private static final int ARGUMENT = 0x33;
  private static final int OPTION = 0x41;
  private static final int CONSTRAINT = 0x43;
  private static final int VALUE_EDGE = 0x51;
  private static final int PATTERN_EDGE = 0x53;
  private static final int SIGNER = 0x55;
  private static final int PARENT = 0x57;
  private static final int NODE = 0x63;
  private static final int SYMBOL = 0x67;
  private static final int NAMED_PATTERNS = 0x69;
  private static final int MAX_DEPTH = 256;

  private record Element(long type, int start, int value, int end) {
    Refusal refuse(String cause) {
      return new Refusal("byte " + start, cause);
    }
  }

  private final byte[] bytes;
  private final LvsDialect dialect;
  private int nodeCount;

  private LvsReader(byte[] bytes, LvsDialect dialect) {
    this.dialect = dialect;
    this.bytes = bytes;
  }

  static LvsSchema read(byte[] bytes, LvsDialect dialect) throws Refusal {
    return new LvsReader(bytes, dialect).model(new Element(0, 0, 0, bytes.length));
  }

  private LvsSchema model(Element model) throws Refusal {
    if (number(one(model, VERSION)) != KNOWN_VERSION) {
      throw model.refuse("the schema's format is not version 0x00011000");
    }
    allow(model, VERSION, NODE_ID, NAMED_PATTERNS, NODE, SYMBOL);
    List<Element> elements = all(model, NODE);
    nodeCount = elements.size();
    List<LvsSchema.Node> nodes = new ArrayList<>();
    for (Element element : elements) {
      if (number(one(element, NODE_ID)) != nodes.size()) {
        throw element.refuse("a node's id is not its place");
      }
      nodes.add(node(element));
    }
    int start = nodeId(one(model, NODE_ID));
    requireTree(nodes, elements, start, 0, new BitSet());
    return new LvsSchema(nodes, start, number(one(model, NAMED_PATTERNS)), dialect);
  }

  /** In a tree, backtracking visits no node twice. */
  private static void requireTree(
      List<LvsSchema.Node> nodes, List<Element> elements, int at, int depth, BitSet reached)
      throws Refusal {
    if (reached.get(at) || depth > MAX_DEPTH) {
      throw elements
          .get(at)
          .refuse("the nodes do not form a tree of at most " + MAX_DEPTH + " levels");
    }
    reached.set(at);
    for (int target :
        Stream.concat(
                nodes.get(at).values().stream().map(LvsSchema.ValueEdge::target),
                nodes.get(at).patterns().stream().map(LvsSchema.PatternEdge::target))
            .toList()) {
      requireTree(nodes, elements, target, depth + 1, reached);
    }
  }

  private LvsSchema.Node node(Element element) throws Refusal {
    allow(element, NODE_ID, PARENT, IDENTIFIER, VALUE_EDGE, PATTERN_EDGE, SIGNER);
    LvsSchema.Node node =
        new LvsSchema.Node(
            all(element, IDENTIFIER).stream().map(this::text).toList(),
            new ArrayList<>(),
            new ArrayList<>(),
            new HashSet<>());
    for (Element edge : all(element, VALUE_EDGE)) {
      allow(edge, NODE_ID, COMPONENT);
      node.values()
          .add(
              new LvsSchema.ValueEdge(nodeId(one(edge, NODE_ID)), component(one(edge, COMPONENT))));
    }
    for (Element edge : all(element, PATTERN_EDGE)) {
      allow(edge, NODE_ID, TAG, CONSTRAINT);
      List<List<LvsSchema.Choice>> constraints = new ArrayList<>();
      for (Element constraint : all(edge, CONSTRAINT)) {
        allow(constraint, OPTION);
        List<LvsSchema.Choice> choices = new ArrayList<>();
        for (Element option : all(constraint, OPTION)) {
          choices.add(choice(option));
        }
        constraints.add(choices);
      }
      node.patterns()
          .add(
              new LvsSchema.PatternEdge(
                  nodeId(one(edge, NODE_ID)), number(one(edge, TAG)), constraints));
    }
    for (Element signer : all(element, SIGNER)) {
      node.signers().add(nodeId(signer));
    }
    return node;
  }

  private LvsSchema.Choice choice(Element option) throws Refusal {
    if (all(option, CALL).isEmpty()) {
      return new LvsSchema.Choice(false, List.of(term(option)));
    }
    allow(option, CALL);
    Element call = one(option, CALL);
    allow(call, FUNCTION, ARGUMENT);
    String function = text(one(call, FUNCTION));
    if (dialect == LvsDialect.NDND) {
      throw call.refuse("it calls the function " + function + ", and ndnd has none");
    }
    if (!function.equals("$eq") && !function.equals("$eq_type")) {
      throw call.refuse("the function " + function + " is not built in; only $eq and $eq_type are");
    }
    List<LvsSchema.Term> terms = new ArrayList<>();
    for (Element argument : all(call, ARGUMENT)) {
      terms.add(term(argument));
    }
    return new LvsSchema.Choice(function.equals("$eq_type"), terms);
  }

  private LvsSchema.Term term(Element parent) throws Refusal {
    int type = all(parent, TAG).isEmpty() ? COMPONENT : TAG;
    allow(parent, type);
    return type == TAG
        ? new LvsSchema.Term(null, number(one(parent, TAG)))
        : new LvsSchema.Term(component(one(parent, COMPONENT)), 0);
  }

  private Name component(Element element) throws Refusal {
    List<Element> inside = children(element);
    if (inside.size() != 1 || inside.get(0).type() > Character.MAX_VALUE) {
      throw element.refuse("a value is not one name component");
    }
    return Name.of(bytes, element.value(), element.end());
  }

  private int nodeId(Element element) throws Refusal {
    if (number(element) >= nodeCount) {
      throw element.refuse("node " + number(element) + " does not exist");
    }
    return number(element);
  }

  private int number(Element element) throws Refusal {
    long number = BigEndian.number(bytes, element.value(), element.end());
    if (element.end() == element.value()
        || element.end() - element.value() > Long.BYTES
        || number < 0
        || number > Integer.MAX_VALUE) {
      throw element.refuse("a number is broken");
    }
    return (int) number;
  }

  private String text(Element element) {
    return new String(bytes, element.value(), element.end() - element.value(), UTF_8);
  }

  private void allow(Element parent, int... types) throws Refusal {
    for (Element child : children(parent)) {
      if (IntStream.of(types).noneMatch(type -> type == child.type())) {
        throw child.refuse(
            "an element of type 0x" + Long.toHexString(child.type()) + " is not expected here");
      }
    }
  }

  private Element one(Element parent, int type) throws Refusal {
    List<Element> found = all(parent, type);
    if (found.size() != 1) {
      throw parent.refuse(
          "exactly one element of type 0x" + Integer.toHexString(type) + " is expected here");
    }
    return found.get(0);
  }

  private List<Element> all(Element parent, int type) throws Refusal {
    return children(parent).stream().filter(child -> child.type() == type).toList();
  }

  private List<Element> children(Element parent) throws Refusal {
    List<Element> children = new ArrayList<>();
    for (Tlv child = new Tlv().over(bytes, parent.value(), parent.end()); child.hasNext(); ) {
      if (!child.next()) {
        throw new Refusal("byte " + child.start, "an element is broken or cut short");
      }
      children.add(new Element(child.type, child.start, child.value, child.end));
    }
    return children;
  }
}
