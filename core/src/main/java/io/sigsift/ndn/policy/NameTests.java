package io.sigsift.ndn.policy;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.bytes.Bytes;
import io.sigsift.ndn.policy.LocatorTest.Answer;
import io.sigsift.ndn.regex.NameRegex;
import io.sigsift.ndn.regex.PrintedName;
import io.sigsift.wire.Name;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads the filters and key-locator blocks of a validator configuration. */
final class NameTests {
  private static final int REMEMBERED_LOCATORS = 256;
  private static final int LONGEST_REMEMBERED = 512;

  /** Key id, issuer id and version. */
  private static final int AFTER_KEY = 3;

  private final Consumer<String> warnings;

  NameTests(Consumer<String> warnings) {
    this.warnings = warnings;
  }

  /** As the k-regex {@code ^(<>*)<KEY><>{1,3}$}, whose capture is a prefix of the name. */
  static Answer hierarchical(PrintedName packet, Name locator) {
    Name identity = beforeLastKey(locator, 1);
    return Answer.of(identity != null && identity.isPrefixOf(packet.name));
  }

  Predicate<PrintedName> filter(InfoNode node) throws Refusal {
    node.one("type").choice("name");
    if (node.optional("regex") != null) {
      node.allow("type", "regex");
      return regex(node.one("regex"))::matches;
    }
    Predicate<Name> related = related(node);
    return name -> related.test(name.name);
  }

  LocatorTest locator(InfoNode node) throws Refusal {
    node.one("type").choice("name");
    if (node.optional("regex") != null) {
      Predicate<PrintedName> regex = filter(node);
      return (packet, locator) -> Answer.of(regex.test(new PrintedName(locator)));
    }
    InfoNode hyper = node.optional("hyper-relation");
    if (hyper != null) {
      node.allow("type", "hyper-relation");
      return hyperRelation(hyper);
    }
    Predicate<Name> related = related(node);
    return (packet, locator) -> {
      Name identity = beforeLastKey(locator, 0);
      return identity == null ? Answer.ABORTS : Answer.of(related.test(identity));
    };
  }

  private LocatorTest hyperRelation(InfoNode node) throws Refusal {
    node.allow("k-regex", "k-expand", "h-relation", "p-regex", "p-expand");
    NameRegex ofKey = expansion(node.one("k-regex"), node.one("k-expand"));
    NameRegex ofPacket = expansion(node.one("p-regex"), node.one("p-expand"));
    BiPredicate<Name, Name> relation = relation(node.one("h-relation"));
    boolean aborts = ofKey.endsInLiteral() || ofPacket.endsInLiteral();
    // A few keys sign nearly everything, so their side is worked out once.
    Map<Bytes, Optional<Name>> expanded = new ConcurrentHashMap<>();
    return (packet, locator) -> {
      Name right = ofPacket.expand(packet);
      Name left = right == null ? null : remembered(ofKey, locator, expanded);
      if (left == null || right == null) {
        return Answer.FAILS;
      }
      return aborts ? Answer.ABORTS : Answer.of(relation.test(left, right));
    };
  }

  private static @Nullable Name remembered(
      NameRegex regex, Name locator, Map<Bytes, Optional<Name>> expanded) {
    if (locator.encoded().length > LONGEST_REMEMBERED) {
      return regex.expand(new PrintedName(locator));
    }
    if (expanded.size() > REMEMBERED_LOCATORS) {
      expanded.clear();
    }
    return expanded
        .computeIfAbsent(
            locator.toBytes(),
            unseen -> Optional.ofNullable(regex.expand(new PrintedName(locator))))
        .orElse(null);
  }

  private NameRegex regex(InfoNode node) throws Refusal {
    if (!US_ASCII.newEncoder().canEncode(node.value())) {
      warnings.accept(
          "line "
              + node.line()
              + ": components are matched in their percent-encoded form, so what is beyond ASCII"
              + " matches nothing");
    }
    return read(node, NameRegex::new);
  }

  private NameRegex expansion(InfoNode regex, InfoNode references) throws Refusal {
    // Read alone first, so that an error names the right line.
    regex(regex);
    NameRegex expansion = read(references, text -> new NameRegex(regex.value(), text));
    if (expansion.endsInLiteral()) {
      warnings.accept(
          "line "
              + references.line()
              + ": ndn-cxx fails on references that end in a <literal>, so a packet that reaches"
              + " them is refused");
    }
    return expansion;
  }

  /** What precedes the last KEY that at least this many components follow, and at most three. */
  private static @Nullable Name beforeLastKey(Name locator, int leastAfter) {
    for (int after = leastAfter; after <= AFTER_KEY; after++) {
      if (locator.hasKeyMarker(after + 1)) {
        return locator.withoutLast(after + 1);
      }
    }
    return null;
  }

  private static Predicate<Name> related(InfoNode node) throws Refusal {
    node.allow("type", "name", "relation");
    Name configured = read(node.one("name"), Name::parse);
    BiPredicate<Name, Name> relation = relation(node.one("relation"));
    return name -> relation.test(configured, name);
  }

  private static BiPredicate<Name, Name> relation(InfoNode node) throws Refusal {
    return switch (node.choice("equal", "is-prefix-of", "is-strict-prefix-of")) {
      case "equal" -> Name::equals;
      case "is-prefix-of" -> Name::isPrefixOf;
      default -> (left, right) -> left.size() < right.size() && left.isPrefixOf(right);
    };
  }

  private static <T> T read(InfoNode node, Function<String, T> parser) throws Refusal {
    try {
      return parser.apply(node.text());
    } catch (IllegalArgumentException e) {
      throw node.refuse(node.key() + " " + node.value() + ": " + e.getMessage());
    }
  }
}
