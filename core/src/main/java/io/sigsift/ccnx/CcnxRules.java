package io.sigsift.ccnx;

import io.sigsift.format.Setup;
import io.sigsift.option.PolicyChoice;
import io.sigsift.option.Setting;
import io.sigsift.site.Area;
import io.sigsift.trust.Role;
import java.util.List;

/**
 * The options that bear on CCNx objects.
 *
 * @param policies those of the site; under any, a key that a key object vouches for may sign
 * @param refuseSha1 whether a signature or tree that uses SHA-1 is untrusted
 */
public record CcnxRules(List<PolicyChoice> policies, boolean refuseSha1) {
  public static final Setting<Boolean> REFUSE_SHA1 =
      Setting.flag("refuse-sha1", "A CCNx signature or Merkle tree that uses SHA-1 is untrusted.");

  static final List<Setting<?>> SETTINGS = List.of(REFUSE_SHA1);

  static CcnxRules of(Setup setup) {
    return new CcnxRules(setup.site().policies(), setup.settings().get(REFUSE_SHA1));
  }

  /** Whether there is any name that a key object's key may sign. */
  boolean followChains() {
    return policies.stream().anyMatch(PolicyChoice::any);
  }

  /** CCNx has no naming rule, so it is the trusted keys alone, or else every key with a chain. */
  boolean allows(Role signer, Area area) {
    return signer.isAnchor() || policies.get(area.policy()).any();
  }
}
