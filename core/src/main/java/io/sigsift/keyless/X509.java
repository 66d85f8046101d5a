package io.sigsift.keyless;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.Reason;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.json.Base64Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An X.509 certificate (RFC 5280). The JDK decodes it, and its signature goes to the session's
 * engine like any other. Immutable.
 */
public final class X509 {
  public static final String ALTERNATIVE_NAME = "2.5.29.17";
  public static final String TRANSPARENCY = "1.3.6.1.4.1.11129.2.4.2";

  private static final String SUBJECT_KEY_ID = "2.5.29.14";
  private static final String KEY_USAGE = "2.5.29.15";
  private static final String AUTHORITY_KEY_ID = "2.5.29.35";
  private static final String OIDC_ISSUER = "1.3.6.1.4.1.57264.1.8";
  private static final String OLDER_OIDC_ISSUER = "1.3.6.1.4.1.57264.1.1";
  private static final String CODE_SIGNING = "1.3.6.1.5.5.7.3.3";

  /** With those above: basic constraints and extended key usage. */
  private static final Set<String> UNDERSTOOD =
      Set.of(SUBJECT_KEY_ID, ALTERNATIVE_NAME, TRANSPARENCY, KEY_USAGE, "2.5.29.19", "2.5.29.37");

  private static final int DIGITAL_SIGNATURE = 0;
  private static final int KEY_CERT_SIGN = 5;
  private static final int VERSION = 0xa0;
  private static final int KEY_IDENTIFIER = 0x80;
  private static final int UTF8_STRING = 0x0c;
  private static final String PEM_BEGIN = "-----BEGIN CERTIFICATE-----";

  /** Longer names must be equal byte for byte, since normalising one can take quadratic time. */
  private static final int NORMALISED_NAME_BYTES = 1024;

  private final X509Certificate decoded;
  private final byte[] der;
  private final byte[] signed;
  private final byte[] signature;
  private final Signatures.@Nullable Algorithm algorithm;
  private final byte[] issuerAndSerial;
  private final byte[] issuer;
  private final byte[] subject;
  private final byte[] keyInfo;
  private final VerificationKey key;
  private final byte @Nullable [] keyId;
  private final byte @Nullable [] issuerKeyId;

  private X509(byte[] der) throws GeneralSecurityException {
    StrictEncoding.require(der);
    Der whole = new Der(der);
    Der parts = whole.enter(Der.SEQUENCE);
    whole.finish();
    this.der = der;
    this.signed = parts.element();
    this.algorithm = Algorithms.ofSignature(parts.enter(Der.SEQUENCE), null);
    this.signature = parts.bits();
    parts.finish();
    Der fields = new Der(signed).enter(Der.SEQUENCE);
    if (fields.peek() == VERSION) {
      fields.enter(VERSION);
    }
    byte[] serial = fields.element();
    fields.enter(Der.SEQUENCE);
    this.issuer = fields.element();
    this.issuerAndSerial = Der.encode(Der.SEQUENCE, issuer, serial);
    fields.enter(Der.SEQUENCE);
    this.subject = fields.element();
    this.keyInfo = fields.element();
    this.key = VerificationKey.parse(keyInfo);
    this.decoded =
        (X509Certificate)
            CertificateFactory.getInstance("X.509")
                .generateCertificate(new ByteArrayInputStream(der));
    Der own = extension(SUBJECT_KEY_ID);
    this.keyId = own == null ? null : own.value(Der.OCTET_STRING);
    Der above = extension(AUTHORITY_KEY_ID);
    above = above == null ? null : above.enter(Der.SEQUENCE);
    this.issuerKeyId =
        above == null || above.peek() != KEY_IDENTIFIER ? null : above.value(KEY_IDENTIFIER);
  }

  public static X509 parse(byte[] der) throws IOException {
    try {
      return new X509(der);
    } catch (GeneralSecurityException | RuntimeException e) {
      // The JDK throws unchecked exceptions for some broken names and keys.
      throw new IOException("the certificate cannot be read: " + e.getMessage(), e);
    }
  }

  /** The DER of each certificate in PEM text; or else the bytes themselves. */
  public static List<byte[]> unwrap(byte[] pemOrDer) {
    if (pemOrDer.length > 0 && pemOrDer[0] == Der.SEQUENCE) {
      return List.of(pemOrDer);
    }
    String text = new String(pemOrDer, ISO_8859_1);
    List<byte[]> found = new ArrayList<>(1);
    for (int at = text.indexOf(PEM_BEGIN); at >= 0; at = text.indexOf(PEM_BEGIN, at)) {
      at += PEM_BEGIN.length();
      int end = text.indexOf("-", at);
      byte[] der = Base64Text.decode(pemOrDer, at, end < 0 ? text.length() : end);
      found.add(der != null ? der : new byte[0]);
    }
    return found;
  }

  public byte[] der() {
    return der;
  }

  /** The TBSCertificate. */
  public byte[] signedBytes() {
    return signed;
  }

  /** The SubjectPublicKeyInfo as it stands here. */
  public byte[] keyInfo() {
    return keyInfo;
  }

  public VerificationKey key() {
    return key;
  }

  /** Whether a SignerIdentifier of CMS (RFC 5652, section 5.3) means this one. */
  public boolean isNamedBy(byte[] signerIdentifier) {
    return Arrays.equals(signerIdentifier, issuerAndSerial)
        || (keyId != null && Arrays.equals(signerIdentifier, Der.encode(KEY_IDENTIFIER, keyId)));
  }

  /** Whether it names the other as its issuer, which proves nothing. */
  public boolean claimsToBeFrom(X509 other) {
    return (issuerKeyId == null || other.keyId == null || Arrays.equals(issuerKeyId, other.keyId))
        && (Arrays.equals(issuer, other.subject)
            || (Math.max(issuer.length, other.subject.length) <= NORMALISED_NAME_BYTES
                && decoded
                    .getIssuerX500Principal()
                    .equals(other.decoded.getSubjectX500Principal())));
  }

  public boolean isSignedBy(X509 other, Signatures signatures) {
    return algorithm != null && signatures.matches(other.key, algorithm, signed, signature);
  }

  /** Null if it is in date. */
  public @Nullable Reason whyNotInDate(long millis) {
    if (millis < decoded.getNotBefore().toInstant().toEpochMilli()) {
      return Reason.CERTIFICATE_NOT_YET_VALID;
    }
    return millis > decoded.getNotAfter().toInstant().toEpochMilli()
        ? Reason.CERTIFICATE_EXPIRED
        : null;
  }

  /** How many authorities may stand below it; -1 if it may not sign certificates at all. */
  public int pathLength() {
    return allows(KEY_CERT_SIGN) ? decoded.getBasicConstraints() : -1;
  }

  /** Such a one, which renews its issuer's key, does not count in a path's length. */
  public boolean isSelfIssued() {
    return Arrays.equals(issuer, subject);
  }

  public boolean allowsSignatures() {
    return allows(DIGITAL_SIGNATURE);
  }

  /** Whether it says that its key is for signatures, and for code. */
  public boolean isForCodeSigning() {
    try {
      List<String> purposes = decoded.getExtendedKeyUsage();
      return decoded.getKeyUsage() != null
          && allowsSignatures()
          && purposes != null
          && purposes.contains(CODE_SIGNING);
    } catch (CertificateException e) {
      return false;
    }
  }

  public boolean hasUnknownCriticalExtension() {
    Set<String> critical = decoded.getCriticalExtensionOIDs();
    return critical != null && !UNDERSTOOD.containsAll(critical);
  }

  /** Whether it is a keyless certificate, which anyone can get. */
  public boolean hasOidcIssuer() {
    return decoded.getExtensionValue(OIDC_ISSUER) != null
        || decoded.getExtensionValue(OLDER_OIDC_ISSUER) != null;
  }

  /** Empty if it has none. */
  public String oidcIssuer() throws InvalidKeyException {
    Der newer = extension(OIDC_ISSUER);
    byte[] older = newer != null ? null : decoded.getExtensionValue(OLDER_OIDC_ISSUER);
    return newer != null
        ? new String(newer.value(UTF8_STRING), UTF_8)
        : older == null ? "" : new String(new Der(older).value(Der.OCTET_STRING), UTF_8);
  }

  /** A cursor over an extension's value; null if it has none such. */
  public @Nullable Der extension(String oid) throws InvalidKeyException {
    byte[] wrapped = decoded.getExtensionValue(oid);
    return wrapped == null ? null : new Der(wrapped).enter(Der.OCTET_STRING);
  }

  /** Its subject, for people. */
  @Override
  public String toString() {
    return decoded.getSubjectX500Principal().getName();
  }

  private boolean allows(int use) {
    boolean[] usage = decoded.getKeyUsage();
    // The JDK also gives null for one that it cannot read.
    return usage != null ? usage[use] : decoded.getExtensionValue(KEY_USAGE) == null;
  }
}
