package io.sigsift.knowledge;

import io.sigsift.Kind;
import io.sigsift.Verdict;
import io.sigsift.crypto.Engines;
import io.sigsift.crypto.check.Engine;
import io.sigsift.format.Format;
import io.sigsift.format.Setup;
import io.sigsift.keyfile.AnchorFiles;
import io.sigsift.keyless.Identity;
import io.sigsift.keyless.Keyless;
import io.sigsift.message.Message;
import io.sigsift.message.Origin;
import io.sigsift.option.PolicyChoice;
import io.sigsift.option.Setting;
import io.sigsift.option.Settings;
import io.sigsift.replay.ReplayRules;
import io.sigsift.site.Site;
import io.sigsift.site.SiteOptions;
import io.sigsift.site.SiteState;
import io.sigsift.trust.Anchor;
import java.io.IOException;
import java.io.Serializable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Checked options, with their files read. Immutable, and shared by all sessions of a verifier.
 *
 * @param formats the formats
 * @param formatRules the options of each, in the same order
 * @param unsignedKinds the kinds that pass without a signature
 * @param site the site rules
 * @param run the options for every format
 * @param replay the options of the replay rules
 * @param engine the signature engine
 * @param given what all this was made from
 */
public record Configuration(
    Formats formats,
    List<Format.Rules> formatRules,
    Set<Kind> unsignedKinds,
    Site site,
    RunRules run,
    ReplayRules replay,
    Engine engine,
    Given given) {
  /**
   * The options with all that their files held, which is enough on a machine that lacks the files.
   *
   * @param settings the values as given
   * @param anchors the trusted keys
   * @param roots the Sigstore trusted roots
   * @param certificates the packets that may complete chains
   * @param files the other files that formats read
   */
  public record Given(
      Settings settings,
      List<Anchor> anchors,
      List<Keyless.RootFile> roots,
      List<GivenCertificate> certificates,
      Map<String, byte[]> files)
      implements Serializable {
    public Given with(List<GivenCertificate> further) {
      return new Given(
          settings,
          anchors,
          roots,
          Stream.concat(certificates.stream(), further.stream()).toList(),
          files);
    }
  }

  /** Every option, under the headings and in the order of the help text. */
  public static Map<String, List<Setting<?>>> topics(Formats formats) {
    List<Setting<?>> verdicts =
        new ArrayList<>(
            List.of(PolicyChoice.SETTING, RunRules.AT, RunRules.CARRIED, RunRules.ALLOW_UNSIGNED));
    formats.all().forEach(format -> verdicts.addAll(format.settings()));
    Map<String, List<Setting<?>>> topics = new LinkedHashMap<>();
    topics.put(
        "Keys",
        List.of(AnchorFiles.TRUST, GivenCertificate.CERTS, AnchorFiles.HMAC, RunRules.WARN_EXPIRY));
    topics.put("Site rules", SiteOptions.SETTINGS);
    topics.put("Policy and formats", verdicts);
    topics.put("Replay", ReplayRules.SETTINGS);
    topics.put("Speed", RunRules.SPEED);
    return topics;
  }

  public static List<Setting<?>> settings(Formats formats) {
    List<Setting<?>> all = new ArrayList<>();
    topics(formats).values().forEach(all::addAll);
    all.add(Identity.SIGNERS);
    return all;
  }

  /**
   * Reads the files that the settings name.
   *
   * @throws IOException naming the file and the cause
   * @throws IllegalArgumentException if an option is out of range
   */
  public static Configuration load(Formats formats, Settings settings, Consumer<String> warnings)
      throws IOException {
    for (Setting<?> setting : settings(formats)) {
      settings.check(setting);
    }
    Site site = new Site(settings, formats.names());
    AnchorFiles anchors =
        new AnchorFiles(Instant.ofEpochMilli(RunRules.of(settings).clockMillis()), warnings);
    anchors.read(settings, site);
    Setup setup = new Setup(settings, site, anchors, anchors.roots(), new HashMap<>(), warnings);
    List<Format.Rules> rules = configure(formats, setup);
    List<GivenCertificate> certificates = GivenCertificate.readAll(settings, formats, warnings);
    return join(
        formats,
        rules,
        site,
        new Given(
            settings, anchors.anchors(), anchors.roots(), certificates, Map.copyOf(setup.files())),
        warnings);
  }

  /** The same from what another machine has read, and has warned of. */
  public static Configuration restore(Formats formats, Given given, Consumer<String> warnings)
      throws IOException {
    Site site = new Site(given.settings(), formats.names());
    return join(
        formats,
        configure(
            formats,
            new Setup(given.settings(), site, null, given.roots(), given.files(), repeated -> {})),
        site,
        given,
        warnings);
  }

  public Configuration with(Engine other, Given more) {
    return new Configuration(formats, formatRules, unsignedKinds, site, run, replay, other, more);
  }

  public List<Anchor> anchors() {
    return given.anchors();
  }

  public SiteState newSiteState() {
    SiteState state = new SiteState(site);
    for (Anchor anchor : anchors()) {
      if (anchor.isOnlyKnown()) {
        state.distrust(anchor.key(), anchor.group());
      }
    }
    return state;
  }

  /** Whether a message's time is within --since and --until. */
  public boolean spans(Message message) {
    if (!site.hasSpan()) {
      return true;
    }
    Instant at = run.at();
    return site.spans(
        message.timeNanos() != Origin.NO_TIME
            ? Instant.ofEpochSecond(0, message.timeNanos())
            : at != null && at.toEpochMilli() == message.clockMillis()
                ? at
                : Instant.ofEpochMilli(message.clockMillis()));
  }

  /**
   * Whether a record lets a run succeed without a site rule. Stripping a signature from content
   * must never do that.
   */
  public boolean passes(Kind kind, Verdict verdict) {
    return switch (verdict) {
      case VALID -> true;
      case UNSIGNED -> run.allowUnsigned() || unsignedKinds.contains(kind);
      case DIGEST -> run.allowUnsigned();
      default -> false;
    };
  }

  private static List<Format.Rules> configure(Formats formats, Setup setup) throws IOException {
    List<Format.Rules> rules = new ArrayList<>();
    for (Format format : formats.all()) {
      rules.add(format.configure(setup));
    }
    return List.copyOf(rules);
  }

  private static Configuration join(
      Formats formats,
      List<Format.Rules> rules,
      Site site,
      Given given,
      Consumer<String> warnings) {
    Set<Kind> unsigned = EnumSet.noneOf(Kind.class);
    formats
        .all()
        .forEach(
            format ->
                format.kinds().stream().filter(format::passesUnsigned).forEach(unsigned::add));
    Settings settings = given.settings();
    return new Configuration(
        formats,
        rules,
        unsigned,
        site,
        RunRules.of(settings),
        ReplayRules.of(settings),
        Engines.open(settings.get(RunRules.ENGINE), warnings),
        given);
  }
}
