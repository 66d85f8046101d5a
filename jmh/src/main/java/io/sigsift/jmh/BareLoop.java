package io.sigsift.jmh;

import static java.util.Objects.requireNonNull;

import io.sigsift.crypto.Hash;
import io.sigsift.crypto.KeyType;
import io.sigsift.crypto.Scheme;
import io.sigsift.crypto.Signing;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;
import java.util.Collections;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a program would do without sigsift: a provider's own verification of messages that are
 * already in memory, under one key from its own factory. For digests and HMAC it is just the JDK's
 * SHA-256.
 */
final class BareLoop {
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
    KeyType type =
        keyAlgorithm.startsWith("rsa")
            ? KeyType.RSA
            : keyAlgorithm.startsWith("p")
                ? KeyType.EC
                : keyAlgorithm.startsWith("ed") ? KeyType.ED25519 : null;
    algorithm =
        type == KeyType.RSA ? "SHA256withRSA" : type == KeyType.EC ? "SHA256withECDSA" : "Ed25519";
    messages = new byte[Generated.scaled(MESSAGES)][size];
    signatures = new byte[messages.length][];
    Stream.of(messages).forEach(new SplittableRandom(1)::nextBytes);
    if (type == null) {
      key = null;
      Arrays.setAll(signatures, i -> Hash.SHA256.of(messages[i]));
      return;
    }
    int bits = type == KeyType.ED25519 ? 255 : Integer.parseInt(keyAlgorithm.replaceAll("\\D", ""));
    KeyPair pair = Signing.generate(type, bits, new SecureRandom());
    PrivateKey secret = Signing.privateKey(type, pair.getPrivate().getEncoded());
    for (int i = 0; i < messages.length; i++) {
      signatures[i] =
          Signing.sign(
              secret, bits, requireNonNull(Scheme.usualFor(type)), Hash.SHA256, messages[i]);
    }
    key =
        (provider == null
                ? KeyFactory.getInstance(type.standardName())
                : KeyFactory.getInstance(type.standardName(), provider))
            .generatePublic(new X509EncodedKeySpec(pair.getPublic().getEncoded()));
  }

  /** One thread's check of the message with a given number. */
  interface Check {
    boolean passes(int number) throws GeneralSecurityException;
  }

  Check newCheck() throws GeneralSecurityException {
    if (key == null) {
      MessageDigest sha256 = Hash.SHA256.newDigest();
      byte[] digest = new byte[Hash.SHA256.length()];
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
