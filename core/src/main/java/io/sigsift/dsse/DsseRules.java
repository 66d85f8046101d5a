package io.sigsift.dsse;

import io.sigsift.DsseVersion;
import io.sigsift.bytes.SavedText;
import io.sigsift.format.Setup;
import io.sigsift.keyless.Identity;
import io.sigsift.keyless.Keyless;
import io.sigsift.option.Setting;
import io.sigsift.option.Settings;
import io.sigsift.option.Syntax;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The options that bear on envelopes.
 *
 * @param payloadTypes the accepted types; empty for any
 * @param threshold the distinct trusted keys that must have signed
 * @param versions the encodings to try
 * @param checkPayload whether a payload of a JSON type must parse
 * @param subjects for each artifact, the digests of which a statement must list one
 * @param roots the Sigstore trusted roots; null if none is given
 */
public record DsseRules(
    Set<String> payloadTypes,
    int threshold,
    List<DsseVersion> versions,
    boolean checkPayload,
    List<Set<String>> subjects,
    Keyless.@Nullable Roots roots) {
  public static final Setting<String> PAYLOAD_TYPE =
      Setting.of(
              "payload-type",
              "TYPE",
              Function.<String>identity(),
              "An accepted DSSE payload type. Default: any.")
          .taking(Setting.Arity.MANY)
          .requiring(type -> !SavedText.isMangled(type), "a payload type was not read as UTF-8");

  public static final Setting<Integer> THRESHOLD =
      Setting.of(
              "threshold",
              "N",
              Syntax::number,
              "Distinct trusted keys that must have signed an envelope. Default: 1.")
          .orElse(1)
          .requiring(keys -> keys >= 1, "the threshold must be at least 1");

  public static final Setting<DsseVersion> PAE =
      Setting.of(
          "pae",
          "v1|0.1.0",
          Syntax.oneOf(DsseVersion.values(), DsseVersion::code),
          "Accept envelope signatures only over this encoding. Default: both.");

  public static final Setting<Boolean> CHECK_PAYLOAD =
      Setting.flag(
          "check-payload",
          "An envelope of a JSON payload type is invalid unless its payload parses.");

  static final List<Setting<?>> SETTINGS =
      List.of(
          PAYLOAD_TYPE,
          THRESHOLD,
          PAE,
          CHECK_PAYLOAD,
          Subject.SETTING,
          Identity.NAME,
          Identity.EXPRESSION,
          Identity.ISSUER);

  static DsseRules of(Setup setup) throws IOException {
    Settings settings = setup.settings();
    List<Set<String>> subjects = new ArrayList<>();
    settings.forEach(Subject.SETTING, given -> subjects.add(given.digests(setup)));
    DsseVersion only = settings.find(PAE);
    return new DsseRules(
        Set.copyOf(settings.all(PAYLOAD_TYPE)),
        settings.get(THRESHOLD),
        only == null ? List.of(DsseVersion.values()) : List.of(only),
        settings.get(CHECK_PAYLOAD),
        List.copyOf(subjects),
        rootsOf(setup));
  }

  private static Keyless.@Nullable Roots rootsOf(Setup setup) throws IOException {
    List<Identity> identities = Identity.of(setup.settings());
    if (setup.roots().isEmpty()) {
      if (!identities.isEmpty()) {
        throw new IllegalArgumentException(
            "an identity needs a Sigstore trusted root; pass trusted_root.json with --trust");
      }
      return null;
    }
    String label = setup.roots().get(0).label();
    if (identities.isEmpty()) {
      throw new IllegalArgumentException(
          label
              + " is a Sigstore trusted root, under which anyone can sign; say who may, with"
              + " --identity or --identity-regexp, and --issuer");
    }
    return ServiceLoader.load(Keyless.class, Keyless.class.getClassLoader())
        .findFirst()
        .orElseThrow(
            () ->
                new IOException(
                    label + ": this program was built without io.sigsift:sigsift-sigstore"))
        .open(setup.roots(), identities);
  }
}
