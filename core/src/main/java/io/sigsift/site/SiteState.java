package io.sigsift.site;

import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.bytes.Bytes;
import io.sigsift.bytes.Hierarchy;
import io.sigsift.bytes.NameNotation;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.wire.NameUri;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The site rules in one session, which notes those that have matched. Threads share it. */
public final class SiteState {
  private final Site site;
  private final Map<VerificationKey, List<Rule>> distrustedKeys = new HashMap<>();

  /** Threads only ever set these, and the end of a run publishes them. */
  private final boolean[] met;

  public SiteState(Site site) {
    this.site = site;
    this.met = new boolean[site.rules.size()];
  }

  /** Takes a key of a distrusted {@linkplain Scope group}, before any other call. */
  public void distrust(VerificationKey key, int group) {
    distrustedKeys
        .computeIfAbsent(key, first -> new ArrayList<>())
        .add(requireNonNull(site.distrustedFiles.get(group)));
  }

  /** For one thread. */
  public Area newArea(Hierarchy notation) {
    return new Area(this, site.areas.isEmpty() ? null : site.areas.newSearch(notation));
  }

  /** Whether a rule lets a record pass that would fail. */
  public boolean accepts(
      Verdict verdict, @Nullable Reason reason, @Nullable NameNotation notation, byte[] name) {
    if (!site.everAccepted.contains(verdict)
        || reason == Reason.DISTRUSTED
        || !(notation instanceof Hierarchy hierarchy)) {
      return false;
    }
    boolean accepted = false;
    for (Rule rule : site.acceptances.newSearch(hierarchy).above(name, 0, name.length)) {
      if (rule.accepted.contains(verdict)) {
        meet(rule);
        accepted = true;
      }
    }
    return accepted;
  }

  public boolean distrustsAny() {
    return !distrustedKeys.isEmpty() || !site.distrustedNames.isEmpty();
  }

  /** Whether a key vouches for nothing, by its value or by this encoded NDN name. */
  public boolean distrusts(VerificationKey key, @Nullable Bytes name) {
    boolean byValue = meetAll(distrustedKeys.getOrDefault(key, List.of()));
    return (name != null && distrustsName(NameUri.NOTATION, name.array(), 0, name.array().length))
        || byValue;
  }

  public boolean distrustsName(Hierarchy notation, byte[] name, int from, int to) {
    return !site.distrustedNames.isEmpty()
        && meetAll(site.distrustedNames.newSearch(notation).above(name, from, to));
  }

  /** A warning for each rule that has matched nothing, since it may be mistyped. */
  public List<String> unmet() {
    List<String> warnings = new ArrayList<>();
    for (Rule rule : site.rules) {
      if (!met[rule.number]) {
        warnings.add(rule + " matched nothing");
      }
    }
    return warnings;
  }

  void meet(Rule rule) {
    if (!met[rule.number]) {
      met[rule.number] = true;
    }
  }

  private boolean meetAll(List<Rule> rules) {
    for (Rule rule : rules) {
      meet(rule);
    }
    return !rules.isEmpty();
  }
}
