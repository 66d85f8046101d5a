package io.sigsift.crypto.provider;

import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import java.security.GeneralSecurityException;
import java.security.Provider;
import java.security.Signature;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import org.conscrypt.Conscrypt;
import org.jspecify.annotations.Nullable;

/** Conscrypt, loaded once and never installed globally: this is a library. */
public final class Providers {
  private static final Loaded LOADED = load();

  private record Loaded(@Nullable Provider provider, String failure) {}

  private Providers() {}

  /** Conscrypt, or null where its native library does not load. */
  public static @Nullable Provider conscrypt() {
    return LOADED.provider();
  }

  /** The provider for a type of key; null for the JDK's own. Conscrypt has no DSA. */
  static @Nullable Provider serving(KeyType type, @Nullable Provider conscrypt) {
    return type == KeyType.DSA ? null : conscrypt;
  }

  /** An object that signs or verifies what it is fed, under keys of this size. */
  static Signature signature(
      @Nullable Provider conscrypt, Scheme scheme, Hash hash, int bits, Scheme.Feed feed)
      throws GeneralSecurityException {
    Provider provider = serving(scheme.keyType(), conscrypt);
    String name = scheme.standardName(feed == Scheme.Feed.MESSAGE ? hash.name() : "NONE");
    Signature signature =
        provider != null
            ? Signature.getInstance(name, provider)
            : Signature.getInstance(scheme.isPss() ? "RSASSA-PSS" : name);
    if (scheme.isPss()) {
      int longest = (bits + 6) / 8 - hash.length() - 2;
      signature.setParameter(
          new PSSParameterSpec(
              hash.standardName(),
              "MGF1",
              new MGF1ParameterSpec(hash.standardName()),
              scheme == Scheme.RSA_PSS ? hash.length() : longest,
              PSSParameterSpec.TRAILER_FIELD_BC));
    }
    return signature;
  }

  public static String conscryptFailure() {
    return LOADED.failure();
  }

  private static Loaded load() {
    try {
      return new Loaded(Conscrypt.newProvider(), "");
    } catch (LinkageError | RuntimeException e) {
      return new Loaded(
          null,
          String.valueOf(e.getMessage()).lines().findFirst().orElse("") + TemporaryFolder.hint());
    }
  }
}
