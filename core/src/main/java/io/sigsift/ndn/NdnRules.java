package io.sigsift.ndn;

import io.sigsift.LvsDialect;
import io.sigsift.ReplayField;
import io.sigsift.capture.Failures;
import io.sigsift.format.Setup;
import io.sigsift.ndn.policy.BuiltInPolicy;
import io.sigsift.ndn.policy.Policy;
import io.sigsift.ndn.policy.PolicyFile;
import io.sigsift.option.Material;
import io.sigsift.option.PolicyChoice;
import io.sigsift.option.Setting;
import io.sigsift.option.Settings;
import io.sigsift.option.Syntax;
import io.sigsift.wire.Name;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * The options that bear on NDN packets.
 *
 * @param policy who may sign what
 * @param signedPrefixes the prefixes that take only Interests signed with a key
 * @param requiredFields what a signed Interest must carry
 */
public record NdnRules(Policy policy, List<Name> signedPrefixes, Set<ReplayField> requiredFields) {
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

  public static final Setting<String> REQUIRE_SIGNED =
      Setting.of(
              "require-signed",
              "PREFIX",
              Function.<String>identity(),
              "An Interest under this prefix is invalid unless it is signed with a key.")
          .taking(Setting.Arity.MANY);

  static final List<Setting<?>> SETTINGS =
      List.of(POLICY_SECTION, LVS_DIALECT, REQUIRE_FIELDS, REQUIRE_SIGNED);

  public static NdnRules read(Setup setup) throws IOException {
    Settings settings = setup.settings();
    return new NdnRules(
        readPolicy(setup),
        settings.all(REQUIRE_SIGNED).stream().map(Name::parse).toList(),
        Set.copyOf(settings.all(REQUIRE_FIELDS)));
  }

  private static Policy readPolicy(Setup setup) throws IOException {
    PolicyChoice choice = setup.settings().get(PolicyChoice.SETTING);
    String section = setup.settings().find(POLICY_SECTION);
    Material file = choice.file();
    if (file == null) {
      if (section != null) {
        throw new IllegalArgumentException("a policy section needs a policy file");
      }
      return choice.any() ? BuiltInPolicy.ANY : BuiltInPolicy.DEFAULT;
    }
    try {
      return new PolicyFile(file, setup.anchors(), setup.warnings())
          .parse(setup.read(file), section, setup.settings().get(LVS_DIALECT));
    } catch (IOException e) {
      throw Failures.in(file.label(), e);
    }
  }
}
