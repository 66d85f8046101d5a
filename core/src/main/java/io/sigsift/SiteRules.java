package io.sigsift;

import io.sigsift.crypto.key.Hash;
import io.sigsift.option.Material;
import io.sigsift.option.PolicyChoice;
import io.sigsift.option.Setting;
import io.sigsift.option.Settings;
import io.sigsift.site.SiteOptions;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;

/**
 * Rules for parts of a network, to give to {@link Verifier.Builder#site}. A prefix is an NDN or
 * {@code ccnx:} name and matches whole components, and a component {@code *} matches any one.
 * Prefixes and files are read by {@link Verifier.Builder#build}.
 *
 * <pre>{@code
 * new SiteRules().accept("/campus/lab/ping", Verdict.DIGEST).anyPolicyFor("/localhop/nfd")
 * }</pre>
 */
public final class SiteRules {
  final Settings settings = new Settings();

  /** Starts without rules. */
  public SiteRules() {}

  /**
   * Lets records with these verdicts pass under a prefix, {@linkplain Result#accepted marked}.
   *
   * @throws IllegalArgumentException for valid, invalid and malformed, and for no verdict
   */
  public SiteRules accept(String prefix, Verdict... verdicts) {
    return add(
        SiteOptions.ACCEPT, new SiteOptions.Acceptance(Set.copyOf(List.of(verdicts)), prefix));
  }

  /** Lets every key with a valid chain sign the names under a prefix. */
  public SiteRules anyPolicyFor(String prefix) {
    return policyFor(prefix, new PolicyChoice(true, null));
  }

  /** Keeps the default policy under a prefix. */
  public SiteRules defaultPolicyFor(String prefix) {
    return policyFor(prefix, new PolicyChoice(false, null));
  }

  /** Lets a policy file decide under a prefix. Its anchors count only there. */
  public SiteRules policyFor(String prefix, Path file) {
    return policyFor(prefix, new PolicyChoice(false, Material.at(file)));
  }

  /** Trusts a key or certificate, or a folder of them, for the packets under a prefix. */
  public SiteRules trustFor(String prefix, Path keys) {
    return add(SiteOptions.TRUST_FOR, new SiteOptions.Under<>(prefix, Material.at(keys)));
  }

  /** The same from what could be a key file. */
  public SiteRules trustFor(String prefix, byte[] keys) {
    return add(SiteOptions.TRUST_FOR, new SiteOptions.Under<>(prefix, given(keys)));
  }

  /** Makes the keys of a file or folder vouch for nothing, under any name. */
  public SiteRules distrust(Path keys) {
    return add(SiteOptions.DISTRUST, Material.at(keys));
  }

  /** The same from what could be a key file. */
  public SiteRules distrust(byte[] keys) {
    return add(SiteOptions.DISTRUST, given(keys));
  }

  /** Makes the keys and secrets whose names are under a prefix vouch for nothing. */
  public SiteRules distrustName(String prefix) {
    return add(SiteOptions.DISTRUST_NAME, prefix);
  }

  /**
   * In a run of inputs, gives no record for packets before this time. Their keys and replay state
   * still count. A packet that is handed over by itself always gets its result.
   */
  public SiteRules since(Instant time) {
    return add(SiteOptions.SINCE, time);
  }

  /** The same for packets from this time on. */
  public SiteRules until(Instant time) {
    return add(SiteOptions.UNTIL, time);
  }

  private SiteRules policyFor(String prefix, PolicyChoice policy) {
    return add(SiteOptions.POLICY_FOR, new SiteOptions.Under<>(prefix, policy));
  }

  /** Rules tell files apart by their labels, so bytes are labelled by their digest. */
  private static Material given(byte[] keys) {
    return Material.of("the given key " + HexFormat.of().formatHex(Hash.SHA256.of(keys)), keys);
  }

  private <T> SiteRules add(Setting<T> setting, T value) {
    settings.put(setting, value);
    return this;
  }
}
