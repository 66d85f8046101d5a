package io.sigsift.crypto.provider;

import io.sigsift.crypto.check.Engine;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.NoSuchAlgorithmException;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * The {@code conscrypt} and {@code jdk} engines, which differ only in their provider. RSA and ECDSA
 * get the digest through the {@code NONEwith} algorithms: that hashes once, and spares Conscrypt a
 * finalizable native context for every check.
 */
public final class ProviderEngine implements Engine {
  private static final int HASHES = Hash.values().length;
  private static final int KEY_SLOTS = 64;

  /**
   * A provider object may keep a buffer as long as its longest message, so only one gets long ones.
   */
  private static final int SHORT_MESSAGE_BYTES = 16 << 10;

  private final @Nullable Provider conscrypt;

  /** With null, the JDK's own providers do everything. */
  public ProviderEngine(@Nullable Provider conscrypt) {
    this.conscrypt = conscrypt;
  }

  @Override
  public String name() {
    return conscrypt == null ? "jdk" : "conscrypt";
  }

  @Override
  public Session newSession() {
    return new ProviderSession();
  }

  /**
   * A key from the provider's own factory is much faster than one that it must convert each time.
   */
  private PublicKey convert(VerificationKey key) throws GeneralSecurityException {
    Provider provider = Providers.serving(key.type(), conscrypt);
    PublicKey converted = provider == null ? key.jdkForm : key.conscryptForm;
    if (converted != null) {
      return converted;
    }
    String algorithm = key.type().standardName();
    X509EncodedKeySpec spec = new X509EncodedKeySpec(key.encoded());
    if (provider == null) {
      converted = KeyFactory.getInstance(algorithm).generatePublic(spec);
      key.jdkForm = converted;
    } else {
      converted = KeyFactory.getInstance(algorithm, provider).generatePublic(spec);
      key.conscryptForm = converted;
    }
    return converted;
  }

  private final class ProviderSession implements Session {
    /** By scheme, hash and key, so that a few keys taking turns each stay initialised. */
    private final @Nullable Verification[] verifications =
        new Verification[Scheme.values().length * HASHES * KEY_SLOTS];

    @Override
    public void verify(SignatureCheck[] checks, int count) {
      for (int i = 0; i < count; i++) {
        checks[i].outcome = verify(checks[i]);
      }
    }

    private Outcome verify(SignatureCheck check) {
      if (conscrypt == null && check.key().curve() == Curve.P224) {
        return Outcome.UNSUPPORTED;
      }
      int keySlot =
          check.messageLength > SHORT_MESSAGE_BYTES ? 0 : check.key().hashCode() & (KEY_SLOTS - 1);
      int slot = (check.scheme.ordinal() * HASHES + check.hash.ordinal()) * KEY_SLOTS + keySlot;
      try {
        Verification verification = verifications[slot];
        if (verification == null || !verification.suits(check)) {
          verification = new Verification(check);
          verifications[slot] = verification;
        }
        return verification.matches(check) ? Outcome.MATCH : Outcome.MISMATCH;
      } catch (NoSuchAlgorithmException e) {
        return Outcome.UNSUPPORTED;
      } catch (GeneralSecurityException | RuntimeException e) {
        // Providers throw for some wrong signatures and keys, and may be left half way through.
        verifications[slot] = null;
        return Outcome.MISMATCH;
      }
    }
  }

  /** One provider object, initialised again only when the key changes or a check fails. */
  private final class Verification {
    private final Signature signature;
    private final byte[] digestInfo;
    private final int pssBits;
    private @Nullable VerificationKey readyFor;

    Verification(SignatureCheck check) throws GeneralSecurityException {
      signature =
          Providers.signature(
              conscrypt, check.scheme, check.hash, check.key().bits(), check.scheme.feed());
      digestInfo = check.hash.newDigestInfo();
      pssBits = pssBits(check);
    }

    /**
     * The JDK tests new PSS parameters against the last key, and a new key against the last
     * parameters, so an object serves keys of one size only.
     */
    boolean suits(SignatureCheck check) {
      return pssBits == pssBits(check);
    }

    private static int pssBits(SignatureCheck check) {
      return check.scheme.isPss() ? check.key().bits() : 0;
    }

    boolean matches(SignatureCheck check) throws GeneralSecurityException {
      VerificationKey key = check.key();
      if (!key.equals(readyFor)) {
        signature.initVerify(convert(key));
      }
      int length = check.hash.length();
      switch (check.scheme.feed()) {
        case DIGEST_INFO -> {
          System.arraycopy(check.digest, 0, digestInfo, digestInfo.length - length, length);
          signature.update(digestInfo);
        }
        case DIGEST -> signature.update(check.digest, 0, length);
        case MESSAGE -> signature.update(check.message, check.messageOffset, check.messageLength);
      }
      boolean matches =
          signature.verify(check.signature, check.signatureOffset, check.signatureLength);
      readyFor = matches ? key : null;
      return matches;
    }
  }
}
