package io.sigsift.cli.command;

import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A private key with the NDN certificate that was saved in it or beside it, and the files of both.
 */
record SavedKey(SigningKey key, Optional<NdnSigner> certified, List<Path> files) {
  static final String PRIVATE = ".key";
  static final String CERTIFICATE = ".ndncert";

  /**
   * Without {@code certificate}, the key's own is taken, or else the one that {@code keygen} saved.
   */
  static SavedKey read(Path file, @Nullable Path certificate, Passphrase passphrase)
      throws IOException {
    SigningKey key = passphrase.read(file);
    Optional<NdnSigner> own = certificate == null ? NdnSigner.certified(key) : Optional.empty();
    Path source =
        certificate != null
            ? certificate
            : Path.of(file.toString().replaceFirst("\\.key$", "") + CERTIFICATE);
    return own.isPresent() || (certificate == null && !Files.exists(source))
        ? new SavedKey(key, own, List.of(file, file.resolveSibling("../pib.db")))
        : new SavedKey(key, Optional.of(NdnSigner.certified(key, source)), List.of(file, source));
  }
}
