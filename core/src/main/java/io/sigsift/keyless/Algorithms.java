package io.sigsift.keyless;

import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import java.math.BigInteger;
import java.security.InvalidKeyException;
import java.util.HexFormat;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The AlgorithmIdentifiers of X.509 and CMS. Those with SHA-1 are left out, and so match nothing.
 */
public final class Algorithms {
  private static final String RSA = "2a864886f70d010101";
  private static final String RSA_PSS = "2a864886f70d01010a";
  private static final int PSS_HASH = 0xa0;
  private static final int PSS_MASK = 0xa1;
  private static final int PSS_SALT = 0xa2;

  private static final Map<String, Hash> HASHES =
      Map.of(
          "608648016503040201",
          Hash.SHA256,
          "608648016503040202",
          Hash.SHA384,
          "608648016503040203",
          Hash.SHA512);

  private static final Map<String, Signatures.Algorithm> SIGNATURES =
      Map.of(
          "2a8648ce3d040302", new Signatures.Algorithm(Scheme.ECDSA, Hash.SHA256),
          "2a8648ce3d040303", new Signatures.Algorithm(Scheme.ECDSA, Hash.SHA384),
          "2a8648ce3d040304", new Signatures.Algorithm(Scheme.ECDSA, Hash.SHA512),
          "2a864886f70d01010b", new Signatures.Algorithm(Scheme.RSA_PKCS1, Hash.SHA256),
          "2a864886f70d01010c", new Signatures.Algorithm(Scheme.RSA_PKCS1, Hash.SHA384),
          "2a864886f70d01010d", new Signatures.Algorithm(Scheme.RSA_PKCS1, Hash.SHA512),
          "2b6570", new Signatures.Algorithm(Scheme.ED25519, Hash.SHA256));

  private Algorithms() {}

  /** The next element, an OID, in hex. */
  public static String oid(Der in) throws InvalidKeyException {
    return HexFormat.of().formatHex(in.value(Der.OID));
  }

  /** From inside an AlgorithmIdentifier; null unless it is SHA-2. */
  public static @Nullable Hash ofDigest(Der identifier) throws InvalidKeyException {
    return HASHES.get(oid(identifier));
  }

  /**
   * From inside an AlgorithmIdentifier; null if it is not implemented. The salt of PSS must be as
   * long as its digest, or the longest that fits.
   *
   * @param digest for CMS, which may name just the sort of key
   */
  public static Signatures.@Nullable Algorithm ofSignature(Der identifier, @Nullable Hash digest)
      throws InvalidKeyException {
    String oid = oid(identifier);
    if (oid.equals(RSA_PSS)) {
      Der parameters = identifier.enter(Der.SEQUENCE);
      Hash hash =
          parameters.peek() == PSS_HASH
              ? ofDigest(parameters.enter(PSS_HASH).enter(Der.SEQUENCE))
              : null;
      if (parameters.peek() == PSS_MASK) {
        parameters.enter(PSS_MASK);
      }
      if (hash == null || parameters.peek() != PSS_SALT) {
        return null;
      }
      boolean usual =
          parameters.enter(PSS_SALT).unsigned().equals(BigInteger.valueOf(hash.length()));
      return new Signatures.Algorithm(usual ? Scheme.RSA_PSS : Scheme.RSA_PSS_LONGEST_SALT, hash);
    }
    return oid.equals(RSA) && digest != null
        ? new Signatures.Algorithm(Scheme.RSA_PKCS1, digest)
        : SIGNATURES.get(oid);
  }
}
