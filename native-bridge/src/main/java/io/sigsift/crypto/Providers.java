package io.sigsift.crypto;

import java.security.Provider;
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

  static String conscryptFailure() {
    return LOADED.failure();
  }

  private static Loaded load() {
    try {
      return new Loaded(Conscrypt.newProvider(), "");
    } catch (LinkageError | RuntimeException e) {
      return new Loaded(null, String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
    }
  }
}
