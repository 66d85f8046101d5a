package io.sigsift.crypto.key;

import java.math.BigInteger;
import java.security.InvalidKeyException;

/** The forms in which a private key is saved without a passphrase. */
public final class PrivateKeyForms {
  private static final int EC_PARAMETERS = 0xa0;
  private static final int EC_PUBLIC_KEY = 0xa1;

  private PrivateKeyForms() {}

  /** The same key in PKCS#8, from that or from PKCS#1 (RFC 8017) or SEC 1 (RFC 5915). */
  public static byte[] toPkcs8(byte[] der) throws InvalidKeyException {
    Der fields = new Der(der).enter(Der.SEQUENCE);
    fields.enter(Der.INTEGER);
    if (fields.peek() == Der.SEQUENCE) {
      return der;
    }
    if (fields.peek() == Der.INTEGER) {
      return wrap(der, VerificationKey.RSA_OID, Der.encode(Der.NULL));
    }
    byte[] secret = fields.element();
    Curve curve =
        fields.peek() == EC_PARAMETERS ? Curve.of(fields.enter(EC_PARAMETERS).element()) : null;
    if (curve == null) {
      throw new InvalidKeyException("the EC key's curve is missing or not supported");
    }
    byte[] point = fields.peek() == EC_PUBLIC_KEY ? fields.element() : new byte[0];
    return wrap(
        Der.encode(Der.SEQUENCE, Der.integer(BigInteger.ONE), secret, point),
        VerificationKey.EC_OID,
        curve.oid());
  }

  private static byte[] wrap(byte[] key, byte[]... algorithm) {
    return Der.encode(
        Der.SEQUENCE,
        Der.integer(BigInteger.ZERO),
        Der.encode(Der.SEQUENCE, algorithm),
        Der.encode(Der.OCTET_STRING, key));
  }
}
