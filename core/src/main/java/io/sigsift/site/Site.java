package io.sigsift.site;

import static java.util.Objects.requireNonNull;

import io.sigsift.Verdict;
import io.sigsift.bytes.Hierarchy;
import io.sigsift.option.Material;
import io.sigsift.option.PolicyChoice;
import io.sigsift.option.Setting;
import io.sigsift.option.Settings;
import io.sigsift.wire.NameUri;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A verifier's site rules, filed by their prefixes. Immutable once it is read. */
public final class Site {
  final List<Rule> rules = new ArrayList<>();
  final PrefixTree<Rule> acceptances = new PrefixTree<>();
  final Set<Verdict> everAccepted = EnumSet.noneOf(Verdict.class);

  /** The rules that give a policy, anchors, or both. */
  final PrefixTree<Rule> areas = new PrefixTree<>();

  final PrefixTree<Rule> distrustedNames = new PrefixTree<>();

  /** By the group of its keys. */
  final Map<Integer, Rule> distrustedFiles = new HashMap<>();

  private final List<Hierarchy> notations;
  private final List<PolicyChoice> policies = new ArrayList<>();
  private final Map<String, Integer> policyPlaces = new HashMap<>();
  private final Map<String, Integer> groups = new HashMap<>();
  private final Map<Integer, Scope> scopes = new HashMap<>();
  private final @Nullable Instant since;
  private final @Nullable Instant until;

  /** Throws IllegalArgumentException for a wrong rule. It reads no file. */
  public Site(Settings settings, List<Hierarchy> notations) throws IOException {
    this.notations = notations;
    this.since = settings.find(SiteOptions.SINCE);
    this.until = settings.find(SiteOptions.UNTIL);
    settings.forEach(SiteOptions.UNTIL, this::checkSpan);
    settings.forEach(SiteOptions.ACCEPT, this::addAcceptance);
    readPolicies(settings);
    settings.forEach(
        SiteOptions.TRUST_FOR,
        given -> {
          Rule rule = add(SiteOptions.TRUST_FOR, given, given.prefix());
          rule.scope = scopeOf("keys " + given.value());
          rule.fileIn(areas);
        });
    for (Material file : settings.all(SiteOptions.DISTRUST)) {
      if (groups.putIfAbsent("distrusted " + file, -1 - groups.size()) == null) {
        distrustedFiles.put(groupOfDistrusted(file), add(SiteOptions.DISTRUST, file, null));
      }
    }
    settings.forEach(SiteOptions.DISTRUST_NAME, this::addDistrustedName);
  }

  /** Each distinct policy. The first is for the names that no rule gives one. */
  public List<PolicyChoice> policies() {
    return policies;
  }

  public int placeOf(PolicyChoice policy) {
    return requireNonNull(policyPlaces.get(policy.toString()));
  }

  /** The {@linkplain Scope group} of the anchors that a policy file names. */
  public int groupOf(PolicyChoice policy) {
    return placeOf(policy) == 0
        ? Scope.TRUSTED_EVERYWHERE
        : requireNonNull(groups.get("policy " + policy));
  }

  public int groupOfTrusted(Material keys) {
    return requireNonNull(groups.get("keys " + keys));
  }

  public int groupOfDistrusted(Material keys) {
    return requireNonNull(groups.get("distrusted " + keys));
  }

  public boolean hasSpan() {
    return since != null || until != null;
  }

  public boolean spans(Instant time) {
    return (since == null || !time.isBefore(since)) && (until == null || time.isBefore(until));
  }

  private void checkSpan(Instant end) {
    if (since != null && !since.isBefore(end)) {
      throw new IllegalArgumentException("--since " + since + " is not before --until " + end);
    }
  }

  private void addAcceptance(SiteOptions.Acceptance given) {
    Rule rule = add(SiteOptions.ACCEPT, given, given.prefix());
    rule.accepted = given.verdicts();
    everAccepted.addAll(given.verdicts());
    rule.fileIn(acceptances);
  }

  private void readPolicies(Settings settings) throws IOException {
    addPolicy(settings.get(PolicyChoice.SETTING));
    List<Rule> choices = new ArrayList<>();
    List<List<Rule>> neighbours = new ArrayList<>();
    settings.forEach(
        SiteOptions.POLICY_FOR,
        given -> {
          Rule rule = add(SiteOptions.POLICY_FOR, given, given.prefix());
          rule.policy = addPolicy(given.value());
          if (given.file() != null && !rule.prefix().notation.equals(NameUri.NOTATION)) {
            throw new IllegalArgumentException(rule + ": a policy file decides only for NDN names");
          }
          rule.scope =
              given.file() == null || rule.policy == 0 ? null : scopeOf("policy " + given.value());
          choices.add(rule);
          neighbours.add(rule.fileIn(areas));
        });
    Ties ties = new Ties(choices);
    Iterator<Rule> rule = choices.iterator();
    Iterator<List<Rule>> samePrefix = neighbours.iterator();
    settings.forEach(SiteOptions.POLICY_FOR, given -> ties.check(rule.next(), samePrefix.next()));
  }

  private int addPolicy(PolicyChoice policy) {
    if (policyPlaces.putIfAbsent(policy.toString(), policies.size()) == null) {
      policies.add(policy);
    }
    return placeOf(policy);
  }

  /** People copy a certificate's name from a record, and mean its key. */
  private void addDistrustedName(String uri) {
    Rule rule = add(SiteOptions.DISTRUST_NAME, uri, uri);
    boolean ndn = rule.prefix().notation.equals(NameUri.NOTATION);
    distrustedNames.put(ndn ? rule.prefix().withoutIssuerAndVersion() : rule.prefix(), rule);
    if (!ndn) {
      distrustedNames.put(Prefix.parse(asKeyName(uri), List.of(NameUri.NOTATION)).get(0), rule);
    }
  }

  /** The names of given keys are kept as NDN names, so another scheme becomes a first component. */
  public static String asKeyName(String uri) {
    return "/" + uri.strip().replace("=", "%3D");
  }

  private Scope scopeOf(String source) {
    groups.putIfAbsent(source, 1 + groups.size());
    return scopes.computeIfAbsent(requireNonNull(groups.get(source)), Scope::of);
  }

  private Rule add(Setting<?> option, Object value, @Nullable String prefix) {
    Rule rule = new Rule(rules.size(), option, value);
    try {
      rule.prefixes = prefix == null ? List.of() : Prefix.parse(prefix, notations);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("--" + option.name() + ": " + e.getMessage(), e);
    }
    rules.add(rule);
    return rule;
  }
}
