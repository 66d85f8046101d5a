package io.sigsift.cli;

import io.sigsift.keyfile.KeyFile;
import io.sigsift.ndn.Name;
import io.sigsift.packet.Bytes;
import io.sigsift.packet.Failures;
import io.sigsift.sign.SigningKey;
import io.sigsift.trust.Anchor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A private key with the NDN certificate that {@code keygen} saved beside it. */
final class SavedKey {
  static final String PRIVATE = ".key";
  static final String CERTIFICATE = ".ndncert";

  final SigningKey key;

  /** The name of the key's certificate, if it has one. */
  final @Nullable Name certificateName;

  /** Without {@code certificate}, the one beside the key is taken if it is there. */
  SavedKey(Path file, @Nullable Path certificate) throws IOException {
    key = SigningKey.read(file);
    Path source =
        certificate != null
            ? certificate
            : Path.of(file.toString().replaceFirst("\\.key$", "") + CERTIFICATE);
    certificateName = certificate == null && !Files.exists(source) ? null : nameIn(source);
  }

  private Name nameIn(Path source) throws IOException {
    try {
      for (Anchor anchor :
          KeyFile.parse(KeyFile.readBytes(source), source.toString(), warning -> {})) {
        Bytes name = anchor.certificateName();
        if (name != null && Arrays.equals(anchor.key().encoded(), key.publicKey())) {
          return Name.of(name.array());
        }
      }
      throw new IOException("not an NDN certificate of this key");
    } catch (IOException e) {
      throw Failures.in(source, e);
    }
  }
}
