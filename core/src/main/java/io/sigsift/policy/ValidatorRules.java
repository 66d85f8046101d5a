package io.sigsift.policy;

import io.sigsift.Kind;
import io.sigsift.ndn.Name;
import io.sigsift.ndn.NdnPacket;
import io.sigsift.ndn.SignatureType;
import io.sigsift.packet.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The rules of an ndn-cxx validator configuration: the first that matches a packet decides. */
final class ValidatorRules extends LocatorPolicy {
  private static final Ruling NO_RULE = new Ruling(false, "no rule of the policy matches the name");

  private static final int REMEMBERED_LOCATORS = 256;

  /** A test of a key locator. */
  private interface LocatorTest {
    boolean passes(PrintedName packet, Name locator, Name keyName);
  }

  private record Check(SignatureType type, LocatorTest test, Ruling passed) {}

  private record Rule(
      boolean forData, List<Predicate<PrintedName>> filters, List<Check> checks, Ruling failed) {
    boolean matches(NdnPacket packet, PrintedName name) {
      if (forData != (packet.kind == Kind.NDN_DATA)) {
        return false;
      }
      boolean matches = filters.isEmpty();
      for (int i = 0; !matches && i < filters.size(); i++) {
        matches = filters.get(i).test(name);
      }
      return matches;
    }
  }

  private final List<Rule> rules = new ArrayList<>();

  ValidatorRules(List<InfoNode> nodes, Consumer<String> warnings) throws Refusal {
    for (InfoNode node : nodes) {
      node.allow("id", "for", "filter", "checker");
      String title = "rule \"" + node.one("id").text() + "\" (line " + node.line() + ")";
      List<Predicate<PrintedName>> filters = new ArrayList<>();
      for (InfoNode filter : node.all("filter")) {
        filters.add(filter(filter));
      }
      List<Check> checks = new ArrayList<>();
      for (InfoNode checker : node.all("checker")) {
        checks.add(checker(checker, title, warnings));
      }
      if (checks.isEmpty()) {
        throw node.refuse("the rule has no checker");
      }
      rules.add(
          new Rule(
              node.one("for").choice("data", "interest").equals("data"),
              filters,
              checks,
              new Ruling(
                  false,
                  title + " matches, but none of its checkers takes this signature type and key")));
    }
  }

  @Override
  Name nameOf(NdnPacket packet) {
    return Name.of(packet.bytes, packet.name.value, packet.policyNameEnd());
  }

  @Override
  Ruling rule(NdnPacket packet, Name name, Name locator, Name keyName) {
    PrintedName printed = new PrintedName(name);
    for (Rule rule : rules) {
      if (rule.matches(packet, printed)) {
        for (Check check : rule.checks()) {
          if (check.type() == packet.info.type()
              && check.test().passes(printed, locator, keyName)) {
            return check.passed();
          }
        }
        return rule.failed();
      }
    }
    return NO_RULE;
  }

  private static Predicate<PrintedName> filter(InfoNode node) throws Refusal {
    node.one("type").choice("name");
    if (node.optional("regex") != null) {
      node.allow("type", "regex");
      return read(node.one("regex"), NameRegex::new)::matches;
    }
    Predicate<Name> related = related(node);
    return name -> related.test(name.name);
  }

  private static Check checker(InfoNode node, String title, Consumer<String> warnings)
      throws Refusal {
    InfoNode named = node.optional("sig-type");
    SignatureType type =
        switch (named == null ? "" : named.choice("ecdsa-sha256", "rsa-sha256", "sha256")) {
          case "rsa-sha256" -> SignatureType.RSA;
          case "sha256" -> SignatureType.DIGEST;
          default -> SignatureType.ECDSA;
        };
    if (type == SignatureType.DIGEST) {
      warnings.accept(
          "line "
              + node.line()
              + ": packets with only a DigestSha256 are 'digest' under any policy; --allow-unsigned"
              + " lets them pass");
    }
    Ruling passed = new Ruling(true, title + ", checker in line " + node.line());
    if (node.one("type").choice("customized", "hierarchical").equals("hierarchical")) {
      node.allow("type", "sig-type");
      return new Check(
          type,
          (packet, locator, keyName) ->
              keyName.hasKeyMarker(2) && keyName.withoutLast(2).isPrefixOf(packet.name),
          passed);
    }
    node.allow("type", "sig-type", "key-locator");
    return new Check(
        type,
        type == SignatureType.DIGEST && node.optional("key-locator") == null
            ? (packet, locator, keyName) -> true
            : locatorTest(node.one("key-locator")),
        passed);
  }

  private static LocatorTest locatorTest(InfoNode node) throws Refusal {
    node.one("type").choice("name");
    if (node.optional("regex") != null) {
      Predicate<PrintedName> regex = filter(node);
      return (packet, locator, keyName) -> regex.test(new PrintedName(locator));
    }
    InfoNode hyper = node.optional("hyper-relation");
    if (hyper == null) {
      Predicate<Name> related = related(node);
      return (packet, locator, keyName) ->
          keyName.hasKeyMarker(2) && related.test(keyName.withoutLast(2));
    }
    node.allow("type", "hyper-relation");
    hyper.allow("k-regex", "k-expand", "h-relation", "p-regex", "p-expand");
    Function<PrintedName, @Nullable Name> ofKey =
        read(hyper.one("k-expand"), read(hyper.one("k-regex"), NameRegex::new)::expansion);
    Function<PrintedName, @Nullable Name> ofPacket =
        read(hyper.one("p-expand"), read(hyper.one("p-regex"), NameRegex::new)::expansion);
    BiPredicate<Name, Name> relation = relation(hyper.one("h-relation"));
    // A few keys sign nearly everything, so their side is worked out once.
    Map<Bytes, Optional<Name>> expanded = new ConcurrentHashMap<>();
    return (packet, locator, keyName) -> {
      if (expanded.size() > REMEMBERED_LOCATORS) {
        expanded.clear();
      }
      Name left =
          expanded
              .computeIfAbsent(
                  locator.toBytes(),
                  unseen -> Optional.ofNullable(ofKey.apply(new PrintedName(locator))))
              .orElse(null);
      Name right = ofPacket.apply(packet);
      return left != null && right != null && relation.test(left, right);
    };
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
