package io.sigsift;

import io.sigsift.crypto.key.KeyType;
import io.sigsift.explain.Advice;
import io.sigsift.knowledge.Configuration;
import io.sigsift.option.PolicyChoice;
import io.sigsift.option.Setting;
import io.sigsift.site.SiteState;
import io.sigsift.trust.Anchor;
import io.sigsift.trust.Handles;
import java.io.File;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What a {@link Verifier} judges by, for a front end to show. Immutable. */
public final class Rules {
  /**
   * A key that an option gave.
   *
   * @param source its file
   * @param name its NDN key name, if it has one
   * @param type its algorithm and size
   * @param digest as {@link KeyEntry#digest} gives it; empty for a shared secret
   * @param notAfter the end of its certificate, if it came in one
   * @param trust {@code trusted}, {@code trusted under some prefixes} or {@code distrusted}
   */
  public record GivenKey(
      String source,
      Optional<String> name,
      String type,
      Optional<String> digest,
      Optional<Instant> notAfter,
      String trust) {}

  private final Configuration configuration;

  Rules(Configuration configuration) {
    this.configuration = configuration;
  }

  /**
   * Returns the values of each {@link Option} that was set, also by a configuration file, in the
   * order of the help text. Paths are absolute.
   */
  public Map<String, List<String>> options() {
    Map<String, List<String>> options = new LinkedHashMap<>();
    for (Setting<?> setting : Configuration.settings(configuration.formats())) {
      List<String> values = configuration.given().settings().texts(setting);
      if (!values.isEmpty()) {
        options.put(setting.name(), values);
      }
    }
    return Collections.unmodifiableMap(options);
  }

  /** Returns the anchors, and the keys that were given to be distrusted. */
  public List<GivenKey> keys() {
    SiteState site = configuration.newSiteState();
    return configuration.anchors().stream()
        .map(
            anchor ->
                new GivenKey(
                    anchor.source(),
                    Optional.ofNullable(anchor.keyName()).map(Handles::print),
                    anchor.key().toString(),
                    Optional.of(anchor.key())
                        .filter(key -> key.type() != KeyType.HMAC)
                        .map(Handles::print),
                    Optional.ofNullable(anchor.notAfter()),
                    anchor.isDistrustedIn(site)
                        ? "distrusted"
                        : anchor.isTrustedEverywhere() ? "trusted" : "trusted under some prefixes"))
        .toList();
  }

  /** Returns the files and folders that the options named, so that no output overwrites one. */
  public List<Path> files() {
    Set<Path> files = new TreeSet<>(configuration.given().settings().paths());
    for (Anchor anchor : configuration.anchors()) {
      // A policy file may name further ones.
      if (new File(anchor.source()).isFile()) {
        files.add(Path.of(anchor.source()));
      }
    }
    return List.copyOf(files);
  }

  /** Returns whether the options chose a policy for a result's name, or left it to the default. */
  public boolean choosePolicyFor(Result result) {
    PolicyChoice general = configuration.site().policies().get(0);
    return general.any()
        || general.file() != null
        || result.hasPolicyRuleIn(new SiteState(configuration.site()));
  }

  /** Returns what records like this mean for an operator, in terms of the command's options. */
  public Optional<String> advice(Kind kind, Verdict verdict, @Nullable Reason reason) {
    return Optional.ofNullable(Advice.on(kind, verdict, reason, configuration));
  }
}
