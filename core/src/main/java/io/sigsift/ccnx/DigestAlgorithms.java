package io.sigsift.ccnx;

import io.sigsift.crypto.key.Hash;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The values of DigestAlgorithm. */
public final class DigestAlgorithms {
  /** What the reference's C library writes for HMAC-SHA256. */
  public static final String HMAC = "HMAC";

  private static final Map<Hash, String> OIDS =
      Map.of(
          Hash.SHA1,
          "1.3.14.3.2.26",
          Hash.SHA256,
          "2.16.840.1.101.3.4.2.1",
          Hash.SHA384,
          "2.16.840.1.101.3.4.2.2",
          Hash.SHA512,
          "2.16.840.1.101.3.4.2.3");

  private DigestAlgorithms() {}

  /** The digest that a value means, or null if it is unknown. */
  static @Nullable Hash parse(String value) {
    for (Map.Entry<Hash, String> known : OIDS.entrySet()) {
      if (known.getValue().equals(value)) {
        return known.getKey();
      }
    }
    return value.equals("SHA256") || value.equals(HMAC) ? Hash.SHA256 : null;
  }

  /** The value for a digest, or null if CCNx has none. */
  public static @Nullable String oid(Hash hash) {
    return OIDS.get(hash);
  }
}
