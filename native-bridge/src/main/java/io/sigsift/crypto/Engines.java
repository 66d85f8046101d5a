package io.sigsift.crypto;

import java.security.Provider;
import java.util.List;
import java.util.function.Consumer;

/** The engines by name. One that cannot run here gives way to the next best, with a warning. */
public final class Engines {
  public static final List<String> NAMES = List.of("conscrypt", "jdk");

  private Engines() {}

  /** The engine of that name, or its stand-in. */
  public static Engine open(String name, Consumer<String> warnings) {
    return switch (name) {
      case "conscrypt" -> conscrypt(warnings);
      case "jdk" -> new ProviderEngine(null);
      default ->
          throw new IllegalArgumentException(
              "unknown engine '" + name + "'; choose one of " + String.join(", ", NAMES));
    };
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
