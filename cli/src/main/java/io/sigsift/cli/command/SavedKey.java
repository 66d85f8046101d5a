package io.sigsift.cli.command;

import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A private key with the NDN certificate that {@code keygen} saved beside it. */
record SavedKey(SigningKey key, Optional<NdnSigner> certified) {
  static final String PRIVATE = ".key";
  static final String CERTIFICATE = ".ndncert";

  /** Without {@code certificate}, the one beside the key is taken if it is there. */
  static SavedKey read(Path file, @Nullable Path certificate) throws IOException {
    SigningKey key = SigningKey.read(file);
    Path source =
        certificate != null
            ? certificate
            : Path.of(file.toString().replaceFirst("\\.key$", "") + CERTIFICATE);
    return new SavedKey(
        key,
        certificate == null && !Files.exists(source)
            ? Optional.empty()
            : Optional.of(NdnSigner.certified(key, source)));
  }
}
