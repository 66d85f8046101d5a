package io.sigsift.ndn.policy;

import io.sigsift.Kind;
import io.sigsift.ledger.Limits;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.ndn.packet.SignatureType;
import io.sigsift.ndn.regex.PrintedName;
import io.sigsift.ndn.regex.RegexSearch;
import io.sigsift.trust.ChainRules.Right;
import io.sigsift.trust.Role;
import io.sigsift.wire.Name;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** The rules of an ndn-cxx validator configuration: the first that matches a packet decides. */
final class ValidatorRules extends LocatorPolicy {
  private static final Ruling NO_RULE = new Ruling(false, "no rule of the policy matches the name");
  private static final Ruling NOT_FRESH =
      new Ruling(false, "ndn-cxx takes no certificate without a positive FreshnessPeriod");
  private static final Ruling TOO_COSTLY =
      new Ruling(Right.UNDECIDED, "a regular expression of the policy takes too long on this name");

  /** ndn-cxx takes this locator for no key at all. */
  private static final Name DIGEST_IDENTITY = Name.parse("/localhost/identity/digest-sha256");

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

    Ruling check(NdnPacket packet, PrintedName name, Name locator) {
      for (Check check : checks) {
        LocatorTest.Answer answer =
            check.type() == packet.info.type()
                ? check.test().of(name, locator)
                : LocatorTest.Answer.FAILS;
        if (answer != LocatorTest.Answer.FAILS) {
          return answer == LocatorTest.Answer.PASSES ? check.passed() : failed;
        }
      }
      return failed;
    }
  }

  private final List<Rule> rules = new ArrayList<>();

  ValidatorRules(List<InfoNode> nodes, Consumer<String> warnings) throws Refusal {
    NameTests tests = new NameTests(warnings);
    for (InfoNode node : nodes) {
      node.allow("id", "for", "filter", "checker");
      String title = "rule \"" + node.one("id").text() + "\" (line " + node.line() + ")";
      List<Predicate<PrintedName>> filters = new ArrayList<>();
      for (InfoNode filter : node.all("filter")) {
        filters.add(tests.filter(filter));
      }
      List<Check> checks = new ArrayList<>();
      for (InfoNode checker : node.all("checker")) {
        checks.add(checker(checker, title, tests, warnings));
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
  public Naming naming() {
    return Naming.PREFIX;
  }

  /** ndn-cxx counts the request for the anchor among its 25. */
  @Override
  public int longestChain() {
    return Limits.CHAIN_LENGTH - 1;
  }

  @Override
  public Ruling ruleOnLink(NdnPacket certificate, Role issuer) {
    return certificate.isFresh ? rule(certificate, issuer) : NOT_FRESH;
  }

  @Override
  Name nameOf(NdnPacket packet) {
    return Name.of(packet.bytes, packet.name.value, packet.policyNameEnd());
  }

  /** The locator found the signer as a prefix of its certificate's name, so it is no mere claim. */
  @Override
  Ruling rule(NdnPacket packet, Name name, Name locator, Role signer) {
    return decide(packet, name, locator);
  }

  @Override
  public boolean mayAllow(NdnPacket packet) {
    Name locator = Name.of(packet.bytes, packet.info.locator.value, packet.info.locator.end);
    return decide(packet, nameOf(packet), locator).right() != Right.REFUSED;
  }

  private Ruling decide(NdnPacket packet, Name name, Name locator) {
    PrintedName printed = new PrintedName(name);
    try {
      for (Rule rule : rules) {
        if (rule.matches(packet, printed)) {
          return locator.equals(DIGEST_IDENTITY)
              ? rule.failed()
              : rule.check(packet, printed, locator);
        }
      }
      return NO_RULE;
    } catch (RegexSearch.TooCostly e) {
      return TOO_COSTLY;
    }
  }

  private static Check checker(
      InfoNode node, String title, NameTests tests, Consumer<String> warnings) throws Refusal {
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
              + ": packets with only a DigestSha256 are 'digest' under any policy; --accept"
              + " digest=PREFIX lets them pass");
    }
    Ruling passed = new Ruling(true, title + ", checker in line " + node.line());
    if (node.one("type").choice("customized", "hierarchical").equals("hierarchical")) {
      node.allow("type", "sig-type");
      return new Check(type, NameTests::hierarchical, passed);
    }
    node.allow("type", "sig-type", "key-locator");
    return new Check(
        type,
        type == SignatureType.DIGEST && node.optional("key-locator") == null
            ? (packet, locator) -> LocatorTest.Answer.PASSES
            : tests.locator(node.one("key-locator")),
        passed);
  }
}
