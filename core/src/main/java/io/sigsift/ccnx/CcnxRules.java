package io.sigsift.ccnx;

import io.sigsift.option.PolicyChoice;
import io.sigsift.option.Setting;
import io.sigsift.option.Settings;
import java.util.List;

/**
 * The options that bear on CCNx objects.
 *
 * @param followChains whether a key object passes trust on to the key that it holds
 * @param refuseSha1 whether a signature or tree that uses SHA-1 is untrusted
 */
public record CcnxRules(boolean followChains, boolean refuseSha1) {
  public static final Setting<Boolean> REFUSE_SHA1 =
      Setting.flag("refuse-sha1", "A CCNx signature or Merkle tree that uses SHA-1 is untrusted.");

  static final List<Setting<?>> SETTINGS = List.of(REFUSE_SHA1);

  static CcnxRules of(Settings settings) {
    return new CcnxRules(settings.get(PolicyChoice.SETTING).any(), settings.get(REFUSE_SHA1));
  }
}
