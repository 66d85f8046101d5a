package io.sigsift.ndn;

import io.sigsift.LvsDialect;
import io.sigsift.ReplayField;
import io.sigsift.format.Setup;
import io.sigsift.option.Setting;
import io.sigsift.option.Settings;
import io.sigsift.option.Syntax;
import io.sigsift.site.SiteOptions;
import io.sigsift.wire.Name;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * The options that bear on NDN packets.
 *
 * @param policies who may sign what
 * @param signedPrefixes the prefixes that take only Interests signed with a key
 * @param requiredFields what a signed Interest must carry
 */
public record NdnRules(
    SitePolicies policies, List<Name> signedPrefixes, Set<ReplayField> requiredFields) {
  public static final Setting<String> POLICY_SECTION =
      Setting.of(
          "policy-section",
          "NAME",
          Function.identity(),
          "Which validator of a whole NFD or NLSR configuration to use.");

  public static final Setting<LvsDialect> LVS_DIALECT =
      Setting.of(
              "lvs-dialect",
              "python-ndn|ndnd",
              Syntax.oneOf(LvsDialect.values(), LvsDialect::code),
              "Whose reading of an LVS schema to follow. ndnd adds invitations (CrossSchema)."
                  + " Default: python-ndn.")
          .orElse(LvsDialect.PYTHON_NDN);

  public static final Setting<ReplayField> REQUIRE_FIELDS =
      Setting.of(
              "require-fields",
              "time|nonce|sequence[,...]",
              Syntax.oneOf(ReplayField.values()),
              "What a signed Interest must carry. Default: nothing.")
          .taking(Setting.Arity.LISTED);

  static final List<Setting<?>> SETTINGS = List.of(POLICY_SECTION, LVS_DIALECT, REQUIRE_FIELDS);

  public static NdnRules read(Setup setup) throws IOException {
    Settings settings = setup.settings();
    List<Name> signedPrefixes = new ArrayList<>();
    settings.forEach(
        SiteOptions.REQUIRE_SIGNED,
        prefix -> {
          if (!SiteOptions.isCcnx(prefix)) {
            signedPrefixes.add(Name.parse(prefix));
          }
        });
    return new NdnRules(
        SitePolicies.read(setup),
        List.copyOf(signedPrefixes),
        Set.copyOf(settings.all(REQUIRE_FIELDS)));
  }
}
