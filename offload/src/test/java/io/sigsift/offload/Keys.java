package io.sigsift.offload;

import io.sigsift.ndn.TlvWriter;
import io.sigsift.ndn.Types;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.Settings;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;

/** A root, a site and a user below it, for tests. */
final class Keys {
  static final byte[] X = new byte[1];
  static final SigningKey ROOT_KEY = SigningKey.fromSeed(KeyAlgorithm.P256, 0);
  static final NdnSigner ROOT = NdnSigner.of(ROOT_KEY, "/org/KEY/0");
  static final NdnSigner SITE =
      NdnSigner.of(SigningKey.fromSeed(KeyAlgorithm.P256, 1), "/org/site/KEY/1");
  static final NdnSigner USER =
      NdnSigner.of(SigningKey.fromSeed(KeyAlgorithm.P256, 2), "/org/site/amy/KEY/2");
  static final Instant FAR = Instant.parse("2200-01-01T00:00:00Z");
  static final byte[] SITE_CERTIFICATE = certify(ROOT, "/org/site/KEY/1", 1, FAR);
  static final byte[] USER_CERTIFICATE = certify(SITE, "/org/site/amy/KEY/2", 2, FAR);
  static final byte[] GOOD = ROOT.data("/good", new byte[100]);
  static final byte[] FORGED =
      NdnSigner.of(SigningKey.fromSeed(KeyAlgorithm.P256, 9), "/org/KEY/0")
          .data("/forged", new byte[100]);

  private Keys() {}

  static byte[] certify(NdnSigner issuer, String keyName, int seed, Instant until) {
    return issuer.certificate(
        keyName + "/i/v=1",
        SigningKey.fromSeed(KeyAlgorithm.P256, seed).publicKey(),
        Instant.EPOCH,
        until);
  }

  /** Trusts the key with this seed under the root's name. */
  static Configuration trusting(int seed, Path folder) throws IOException {
    return trusting(seed, folder, new Settings());
  }

  static Configuration checkingCarried(Path folder) throws IOException {
    Settings settings = new Settings();
    settings.carried = true;
    return trusting(0, folder, settings);
  }

  /** Good Data with this Data in a prefix announcement header. */
  static byte[] announcing(byte[] data) {
    return TlvWriter.element(
        Types.LP_PACKET,
        TlvWriter.element(Types.LP_PREFIX_ANNOUNCEMENT, data),
        TlvWriter.element(Types.LP_FRAGMENT, GOOD));
  }

  private static Configuration trusting(int seed, Path folder, Settings settings)
      throws IOException {
    settings.threads = 2;
    settings.trust.add(
        new Settings.KeyPath(
            "/org/KEY/0",
            Files.write(
                folder.resolve("root"), SigningKey.fromSeed(KeyAlgorithm.P256, seed).publicKey())));
    return Configuration.load(settings);
  }
}
