package io.sigsift.jmh;

import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.SigningKey;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;
import java.util.Collections;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.conscrypt.Conscrypt;
import org.jspecify.annotations.Nullable;

/**
 * What a program would do without sigsift: a provider's own verification of messages that are
 * already in memory, under one key from its own factory. For digests and HMAC it is just the JDK's
 * SHA-256.
 */
final class BareLoop {
  static final Provider CONSCRYPT = Conscrypt.newProvider();

  private static final int MESSAGES = 512;

  private final byte[][] messages;
  private final byte[][] signatures;
  private final @Nullable Provider provider;
  private final @Nullable PublicKey key;
  private final String algorithm;

  /** A null provider stands for the JDK's own. */
  BareLoop(@Nullable Provider provider, String keyAlgorithm, int size)
      throws GeneralSecurityException {
    this.provider = provider;
    String type =
        keyAlgorithm.startsWith("rsa") ? "RSA" : keyAlgorithm.startsWith("p") ? "EC" : "Ed25519";
    algorithm = type.equals("RSA") ? "SHA256withRSA" : type.equals("EC") ? "SHA256withECDSA" : type;
    messages = new byte[Generated.scaled(MESSAGES)][size];
    signatures = new byte[messages.length][];
    Stream.of(messages).forEach(new SplittableRandom(1)::nextBytes);
    if (keyAlgorithm.equals("digest") || keyAlgorithm.equals("hmac")) {
      key = null;
      MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
      Arrays.setAll(signatures, i -> sha256.digest(messages[i]));
      return;
    }
    SigningKey pair =
        SigningKey.generate(KeyAlgorithm.valueOf(keyAlgorithm.toUpperCase(Locale.ROOT)));
    Signature signer = Signature.getInstance(algorithm, CONSCRYPT);
    signer.initSign(
        KeyFactory.getInstance(type, CONSCRYPT)
            .generatePrivate(new PKCS8EncodedKeySpec(pair.privateKey())));
    for (int i = 0; i < messages.length; i++) {
      signer.update(messages[i]);
      signatures[i] = signer.sign();
    }
    key =
        (provider == null ? KeyFactory.getInstance(type) : KeyFactory.getInstance(type, provider))
            .generatePublic(new X509EncodedKeySpec(pair.publicKey()));
  }

  /** One thread's check of the message with a given number. */
  interface Check {
    boolean passes(int number) throws GeneralSecurityException;
  }

  Check newCheck() throws GeneralSecurityException {
    if (key == null) {
      MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
      byte[] digest = new byte[sha256.getDigestLength()];
      return number -> {
        sha256.update(messages[number % messages.length]);
        sha256.digest(digest, 0, digest.length);
        return Arrays.equals(digest, signatures[number % messages.length]);
      };
    }
    Signature signature =
        provider == null
            ? Signature.getInstance(algorithm)
            : Signature.getInstance(algorithm, provider);
    signature.initVerify(key);
    return number -> {
      signature.update(messages[number % messages.length]);
      return signature.verify(signatures[number % messages.length]);
    };
  }

  /** Checks this many messages, shared among the threads. */
  void run(int count, int threads) throws InterruptedException, ExecutionException {
    Callable<Boolean> share =
        () -> {
          Check check = newCheck();
          boolean passed = true;
          for (int i = 0; i < count / threads; i++) {
            passed &= check.passes(i);
          }
          return passed;
        };
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      for (Future<Boolean> passed : pool.invokeAll(Collections.nCopies(threads, share))) {
        if (!passed.get()) {
          throw new IllegalStateException("a good signature failed");
        }
      }
    } finally {
      pool.shutdown();
    }
  }
}
