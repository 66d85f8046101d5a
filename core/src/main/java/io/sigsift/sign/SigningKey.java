package io.sigsift.sign;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.sigsift.capture.Failures;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.crypto.provider.Pkcs8;
import io.sigsift.crypto.provider.ReproducibleEcdsa;
import io.sigsift.crypto.provider.Signing;
import io.sigsift.keyfile.PrivateKeyFile;
import io.sigsift.option.Material;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.interfaces.ECPrivateKey;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A private key with its public half, or an HMAC secret. Immutable. */
public final class SigningKey {
  private final VerificationKey verificationKey;
  private final @Nullable PrivateKey privateKey;

  private final boolean seeded;

  /** The NDN certificates that were saved with it, back to back. */
  final byte[] certificates;

  private SigningKey(
      VerificationKey verificationKey, @Nullable PrivateKey privateKey, boolean seeded) {
    this(verificationKey, privateKey, seeded, new byte[0]);
  }

  private SigningKey(
      VerificationKey verificationKey,
      @Nullable PrivateKey privateKey,
      boolean seeded,
      byte[] certificates) {
    this.certificates = certificates;
    this.seeded = seeded;
    this.verificationKey = verificationKey;
    this.privateKey = privateKey;
  }

  /** Returns a new key pair. */
  public static SigningKey generate(KeyAlgorithm algorithm) {
    try {
      return of(Signing.generate(algorithm.type, algorithm.bits, new SecureRandom()));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java runtime cannot make " + algorithm + " keys", e);
    }
  }

  /**
   * Returns a key pair for tests and workloads. The seed fixes it and its signatures (PSS apart),
   * so it protects nothing.
   *
   * @throws IllegalArgumentException for P-224, which only Conscrypt makes, and never from a seed
   */
  public static SigningKey fromSeed(KeyAlgorithm algorithm, long seed) {
    if (algorithm == KeyAlgorithm.P224) {
      throw new IllegalArgumentException("a P-224 key cannot be made from a seed");
    }
    try {
      SecureRandom random = SecureRandom.getInstance("SHA1PRNG");
      random.setSeed((algorithm + " " + seed).getBytes(US_ASCII));
      SigningKey key = of(Signing.generate(algorithm.type, algorithm.bits, random));
      return new SigningKey(key.verificationKey, key.privateKey, true);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java runtime cannot make " + algorithm + " keys", e);
    }
  }

  /**
   * Returns the key for an RSA, EC, Ed25519 or DSA pair.
   *
   * @throws IllegalArgumentException if the pair is of another sort
   */
  public static SigningKey of(KeyPair pair) {
    try {
      VerificationKey key = VerificationKey.parse(pair.getPublic().getEncoded());
      return new SigningKey(
          key, Signing.privateKey(key.type(), pair.getPrivate().getEncoded()), false);
    } catch (GeneralSecurityException e) {
      throw new IllegalArgumentException(
          "cannot sign with this " + pair.getPublic().getAlgorithm() + " key", e);
    }
  }

  /**
   * Reads an unencrypted key: PKCS#8, PKCS#1 or SEC 1, as PEM, DER or one of ndnsec's key files.
   *
   * @throws IOException naming the file and the cause
   */
  public static SigningKey read(Path file) throws IOException {
    return read(file, () -> null);
  }

  /**
   * The same, and also encrypted PKCS#8 and ndnsec's SafeBag.
   *
   * @param passphrase is asked only if the key is encrypted, and gives null if there is none
   * @throws IOException naming the file and the cause
   */
  public static SigningKey read(Path file, Supplier<char @Nullable []> passphrase)
      throws IOException {
    try {
      PrivateKeyFile saved = PrivateKeyFile.read(file, passphrase);
      VerificationKey key = Pkcs8.publicHalf(saved.pkcs8());
      return new SigningKey(
          key, Signing.privateKey(key.type(), saved.pkcs8()), false, saved.certificates());
    } catch (GeneralSecurityException | IOException e) {
      throw Failures.in(file, e);
    }
  }

  /**
   * Returns the key with its NDN certificate as a SafeBag. In base64, {@code ndnsec import} reads
   * it.
   *
   * @throws IllegalStateException if this is an HMAC secret
   */
  public byte[] safeBag(byte[] certificate, char[] passphrase) {
    try {
      return new PrivateKeyFile(privateKey(), certificate).toSafeBag(passphrase);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java runtime cannot encrypt a key", e);
    }
  }

  /**
   * Returns the private key as unencrypted DER PKCS#8.
   *
   * @throws IllegalStateException if this is an HMAC secret
   */
  public byte[] privateKey() {
    if (privateKey == null) {
      throw new IllegalStateException("an HMAC secret has no PKCS#8 form");
    }
    try {
      return Pkcs8.encode(privateKey, verificationKey);
    } catch (InvalidKeyException e) {
      throw new IllegalStateException("the key's own public half is broken", e);
    }
  }

  /**
   * Returns the key for HMAC-SHA256 under a secret.
   *
   * @throws IllegalArgumentException if the secret is empty
   */
  public static SigningKey hmac(byte[] secret) {
    try {
      return new SigningKey(VerificationKey.hmac(secret), null, false);
    } catch (InvalidKeyException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /**
   * Reads the HMAC secret that is a file's raw bytes.
   *
   * @throws IOException naming the file and the cause
   */
  public static SigningKey readSecret(Path file) throws IOException {
    try {
      return hmac(Material.at(file).read());
    } catch (IOException | IllegalArgumentException e) {
      throw Failures.in(file, e);
    }
  }

  /**
   * Returns the public key as a DER SubjectPublicKeyInfo.
   *
   * @throws IllegalStateException if this is an HMAC secret
   */
  public byte[] publicKey() {
    if (privateKey == null) {
      throw new IllegalStateException("an HMAC secret has no public key");
    }
    return verificationKey.encoded();
  }

  VerificationKey verificationKey() {
    return verificationKey;
  }

  byte[] sign(byte[] message) {
    return sign(requireNonNull(Scheme.usualFor(verificationKey.type())), Hash.SHA256, message);
  }

  byte[] sign(Scheme scheme, Hash hash, byte[] message) {
    try {
      if (seeded && privateKey instanceof ECPrivateKey ec) {
        return ReproducibleEcdsa.sign(ec, hash, message);
      }
      return privateKey == null
          ? Signing.hmac(verificationKey, message)
          : Signing.sign(privateKey, verificationKey.bits(), scheme, hash, message);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("cannot sign with " + scheme.label(hash), e);
    }
  }

  @Override
  public String toString() {
    return verificationKey.toString();
  }
}
