package io.sigsift.ndn;

import io.sigsift.LvsDialect;
import io.sigsift.capture.Failures;
import io.sigsift.format.Setup;
import io.sigsift.ndn.policy.BuiltInPolicy;
import io.sigsift.ndn.policy.Policy;
import io.sigsift.ndn.policy.PolicyFile;
import io.sigsift.option.Material;
import io.sigsift.option.PolicyChoice;
import io.sigsift.option.Settings;
import io.sigsift.site.Area;
import io.sigsift.site.SiteOptions;
import io.sigsift.trust.AnchorSink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The policies of a site, in the order of {@link Site#policies}. Each judges its own names, but
 * they share one graph of keys, whose roles must be fine enough for all of them. Immutable.
 */
public final class SitePolicies {
  private final List<KeyLocators> all;

  private SitePolicies(List<Policy> policies) {
    this.all = policies.stream().map(KeyLocators::new).toList();
  }

  /** The section is for those files that have it, and one of them must. */
  static SitePolicies read(Setup setup) throws IOException {
    Settings settings = setup.settings();
    Reader reader = new Reader(setup);
    settings.forEach(PolicyChoice.SETTING, reader::add);
    reader.add(settings.get(PolicyChoice.SETTING));
    settings.forEach(SiteOptions.POLICY_FOR, rule -> reader.add(rule.value()));
    settings.forEach(NdnRules.POLICY_SECTION, section -> reader.requireSection());
    return new SitePolicies(reader.policies);
  }

  /** The policy of an area, with its reading of key locators. */
  KeyLocators in(Area area) {
    return all.get(area.policy());
  }

  List<Policy> withNaming(Policy.Naming naming) {
    return all.stream()
        .map(KeyLocators::policy)
        .filter(policy -> policy.naming() == naming)
        .toList();
  }

  int longestChain() {
    return all.stream().mapToInt(each -> each.policy().longestChain()).min().orElseThrow();
  }

  private static final class Reader {
    final List<Policy> policies = new ArrayList<>();
    private final Setup setup;
    private boolean sawFile;
    private boolean sawSection;
    private @Nullable IOException lack;

    Reader(Setup setup) {
      this.setup = setup;
    }

    void add(PolicyChoice choice) throws IOException {
      Material file = choice.file();
      if (setup.site().placeOf(choice) < policies.size()) {
        return;
      }
      if (file == null) {
        policies.add(choice.any() ? BuiltInPolicy.ANY : BuiltInPolicy.DEFAULT);
        return;
      }
      try {
        policies.add(parse(file, setup.site().groupOf(choice)));
      } catch (IOException e) {
        throw Failures.in(file.label(), e);
      }
    }

    void requireSection() throws IOException {
      if (!sawFile) {
        throw new IllegalArgumentException("a policy section needs a policy file");
      }
      if (!sawSection && lack != null) {
        throw lack;
      }
    }

    private Policy parse(Material file, int group) throws IOException {
      AnchorSink anchors = setup.anchors();
      PolicyFile parser =
          new PolicyFile(file, anchors == null ? null : anchors.inGroup(group), setup.warnings());
      String section = setup.settings().find(NdnRules.POLICY_SECTION);
      LvsDialect dialect = setup.settings().get(NdnRules.LVS_DIALECT);
      sawFile = true;
      try {
        Policy policy = parser.parse(setup.read(file), section, dialect);
        sawSection |= policy.naming() == Policy.Naming.PREFIX;
        return policy;
      } catch (PolicyFile.NoSuchSection e) {
        if (setup.site().policies().stream().filter(choice -> choice.file() != null).count() == 1) {
          throw e;
        }
        lack = Failures.in(file.label(), e);
        return parser.parse(setup.read(file), null, dialect);
      }
    }
  }
}
