package io.sigsift.crypto;

import io.sigsift.crypto.check.Engine;
import io.sigsift.crypto.provider.ProviderEngine;
import io.sigsift.crypto.provider.Providers;
import io.sigsift.crypto.simd.Kernel;
import io.sigsift.crypto.simd.KeyTables;
import io.sigsift.crypto.simd.Prospect;
import io.sigsift.crypto.simd.SimdEngine;
import java.security.Provider;
import java.util.List;
import java.util.function.Consumer;

/** The engines by name. One that cannot run here gives way to the next best, with a warning. */
public final class Engines {
  public static final List<String> NAMES = List.of("conscrypt", "jdk", "simd");

  private Engines() {}

  /** The engine of that name, or its stand-in. */
  public static Engine open(String name, Consumer<String> warnings) {
    return switch (name) {
      case "conscrypt" -> new Prospect(conscrypt(warnings));
      case "jdk" -> new ProviderEngine(null);
      case "simd" -> simd(warnings);
      default ->
          throw new IllegalArgumentException(
              "unknown engine '" + name + "'; choose one of " + String.join(", ", NAMES));
    };
  }

  private static Engine simd(Consumer<String> warnings) {
    String failure = Kernel.best().failure();
    if (failure != null) {
      Engine fallback = conscrypt(warnings);
      warnings.accept("the simd engine cannot run: " + failure + "; using " + fallback.name());
      return fallback;
    }
    return new SimdEngine(Kernel.best(), KeyTables.OF_PROCESS, () -> conscrypt(warnings), warnings);
  }

  private static Engine conscrypt(Consumer<String> warnings) {
    Provider provider = Providers.conscrypt();
    if (provider == null) {
      warnings.accept(
          "Conscrypt does not load here ("
              + Providers.conscryptFailure()
              + "); using the slower jdk engine");
    }
    return new ProviderEngine(provider);
  }
}
