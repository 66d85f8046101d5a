package io.sigsift.offload;

import io.sigsift.Verifier;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.io.IOException;
import java.time.Instant;

/** A root, a site and a user below it, for tests. */
public final class Keys {
  public static final byte[] X = new byte[1];
  public static final SigningKey ROOT_KEY = SigningKey.fromSeed(KeyAlgorithm.P256, 0);
  public static final NdnSigner ROOT = NdnSigner.of(ROOT_KEY, "/org/KEY/0");
  public static final NdnSigner SITE =
      NdnSigner.of(SigningKey.fromSeed(KeyAlgorithm.P256, 1), "/org/site/KEY/1");
  public static final NdnSigner USER =
      NdnSigner.of(SigningKey.fromSeed(KeyAlgorithm.P256, 2), "/org/site/amy/KEY/2");
  public static final Instant FAR = Instant.parse("2200-01-01T00:00:00Z");
  public static final byte[] SITE_CERTIFICATE = certify(ROOT, "/org/site/KEY/1", 1, FAR);
  public static final byte[] USER_CERTIFICATE = certify(SITE, "/org/site/amy/KEY/2", 2, FAR);
  public static final byte[] GOOD = ROOT.data("/good", new byte[100]);
  public static final byte[] FORGED =
      NdnSigner.of(SigningKey.fromSeed(KeyAlgorithm.P256, 9), "/org/KEY/0")
          .data("/forged", new byte[100]);

  private Keys() {}

  public static byte[] certify(NdnSigner issuer, String keyName, int seed, Instant until) {
    return issuer.certificate(
        keyName + "/i/v=1",
        SigningKey.fromSeed(KeyAlgorithm.P256, seed).publicKey(),
        Instant.EPOCH,
        until);
  }

  /** Trusts the key with this seed under the root's name. */
  public static Verifier trusting(int seed) throws IOException {
    return options(seed).build();
  }

  public static Verifier checkingCarried() throws IOException {
    return options(0).checkCarried(true).build();
  }

  /** Good Data with this Data in a prefix announcement header. */
  public static byte[] announcing(byte[] data) {
    return TlvWriter.element(
        Types.LP_PACKET,
        TlvWriter.element(Types.LP_PREFIX_ANNOUNCEMENT, data),
        TlvWriter.element(Types.LP_FRAGMENT, GOOD));
  }

  public static Verifier.Builder options(int seed) {
    return Verifier.builder()
        .threads(2)
        .trust("/org/KEY/0", SigningKey.fromSeed(KeyAlgorithm.P256, seed).publicKey());
  }
}
