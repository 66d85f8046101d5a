package io.sigsift.crypto.key;

import static java.util.Objects.requireNonNull;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Map;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;

/** PKCS#8 under a passphrase (RFC 8018, section 6.2), as OpenSSL and ndnsec write it. */
public final class Pbes2 {
  private static final String PBES2 = "2a864886f70d01050d";
  private static final String PBKDF2 = "2a864886f70d01050c";
  private static final String HMAC_SHA256 = "2a864886f70d0209";
  private static final String AES_256 = "60864801650304012a";
  private static final int ROUNDS = 600_000;
  private static final int MOST_ROUNDS = 10_000_000;
  private static final int BLOCK_BYTES = 16;

  private record Method(String cipher, int keyBits) {}

  private static final Map<String, String> HASHES =
      Map.of(
          "2a864886f70d0207",
          "SHA1",
          "2a864886f70d0208",
          "SHA224",
          HMAC_SHA256,
          "SHA256",
          "2a864886f70d020a",
          "SHA384",
          "2a864886f70d020b",
          "SHA512");

  private static final Map<String, Method> METHODS =
      Map.of(
          "608648016503040102",
          new Method("AES", 128),
          "608648016503040116",
          new Method("AES", 192),
          AES_256,
          new Method("AES", 256),
          "2a864886f70d0307",
          new Method("DESede", 192));

  private Pbes2() {}

  /** Whether DER has the shape of an EncryptedPrivateKeyInfo. */
  public static boolean isEncrypted(byte[] der) throws InvalidKeyException {
    Der fields = new Der(der).enter(Der.SEQUENCE);
    int first = fields.peek();
    fields.element();
    return first == Der.SEQUENCE && fields.peek() == Der.OCTET_STRING;
  }

  public static byte[] decrypt(byte[] encrypted, char[] passphrase)
      throws GeneralSecurityException {
    Der info = new Der(encrypted).enter(Der.SEQUENCE);
    Der scheme = parametersOf(info, PBES2);
    Der derivation = parametersOf(scheme, PBKDF2);
    byte[] salt = derivation.value(Der.OCTET_STRING);
    BigInteger rounds = derivation.unsigned();
    if (derivation.peek() == Der.INTEGER) {
      derivation.element();
    }
    String hash =
        derivation.peek() < 0 ? "SHA1" : HASHES.get(oidOf(derivation.enter(Der.SEQUENCE)));
    Der encryption = scheme.enter(Der.SEQUENCE);
    Method method = METHODS.get(oidOf(encryption));
    if (hash == null
        || method == null
        || salt.length == 0
        || rounds.signum() == 0
        || rounds.compareTo(BigInteger.valueOf(MOST_ROUNDS)) > 0) {
      throw unsupported();
    }
    PBEKeySpec secret = new PBEKeySpec(passphrase, salt, rounds.intValue(), method.keyBits());
    Cipher cipher =
        cipher(Cipher.DECRYPT_MODE, method, hash, secret, encryption.value(Der.OCTET_STRING));
    byte[] hidden = info.value(Der.OCTET_STRING);
    try {
      byte[] plain = cipher.doFinal(hidden);
      // One wrong passphrase in 256 gives the right padding.
      Der whole = new Der(plain);
      whole.enter(Der.SEQUENCE);
      whole.finish();
      return plain;
    } catch (BadPaddingException | InvalidKeyException e) {
      throw new InvalidKeyException("the passphrase is wrong", e);
    }
  }

  public static byte[] encrypt(byte[] pkcs8, char[] passphrase) throws GeneralSecurityException {
    byte[] salt = new byte[BLOCK_BYTES];
    byte[] start = new byte[BLOCK_BYTES];
    SecureRandom random = new SecureRandom();
    random.nextBytes(salt);
    random.nextBytes(start);
    Method method = requireNonNull(METHODS.get(AES_256));
    PBEKeySpec secret = new PBEKeySpec(passphrase, salt, ROUNDS, method.keyBits());
    byte[] derivation =
        Der.encode(
            Der.SEQUENCE,
            Der.encode(Der.OCTET_STRING, salt),
            Der.integer(BigInteger.valueOf(ROUNDS)),
            named(HMAC_SHA256, Der.encode(Der.NULL)));
    byte[] scheme =
        Der.encode(
            Der.SEQUENCE,
            named(PBKDF2, derivation),
            named(AES_256, Der.encode(Der.OCTET_STRING, start)));
    return Der.encode(
        Der.SEQUENCE,
        named(PBES2, scheme),
        Der.encode(
            Der.OCTET_STRING,
            cipher(Cipher.ENCRYPT_MODE, method, "SHA256", secret, start).doFinal(pkcs8)));
  }

  @SuppressWarnings("InsecureCryptoUsage") // The format fixes the cipher and its mode.
  private static Cipher cipher(
      int mode, Method method, String hash, PBEKeySpec secret, byte[] start)
      throws GeneralSecurityException {
    byte[] key =
        SecretKeyFactory.getInstance("PBKDF2WithHmac" + hash).generateSecret(secret).getEncoded();
    secret.clearPassword();
    Cipher cipher = Cipher.getInstance(method.cipher() + "/CBC/PKCS5Padding");
    cipher.init(mode, new SecretKeySpec(key, method.cipher()), new IvParameterSpec(start));
    return cipher;
  }

  private static byte[] named(String oid, byte[] parameters) {
    return Der.encode(Der.SEQUENCE, Der.oid(oid), parameters);
  }

  private static Der parametersOf(Der outer, String oid) throws InvalidKeyException {
    Der algorithm = outer.enter(Der.SEQUENCE);
    if (!oidOf(algorithm).equals(oid)) {
      throw unsupported();
    }
    return algorithm.enter(Der.SEQUENCE);
  }

  private static String oidOf(Der algorithm) throws InvalidKeyException {
    return HexFormat.of().formatHex(algorithm.value(Der.OID));
  }

  private static InvalidKeyException unsupported() {
    return new InvalidKeyException(
        "it is not encrypted by PBKDF2 with AES or Triple DES; 'openssl pkey' converts it");
  }
}
