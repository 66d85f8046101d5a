package io.sigsift.keyfile;

import io.sigsift.capture.Input;
import io.sigsift.crypto.KeyType;
import io.sigsift.crypto.VerificationKey;
import io.sigsift.ndn.Name;
import io.sigsift.packet.Failures;
import io.sigsift.trust.Anchor;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.InvalidKeyException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns the trust options into anchors. */
public final class AnchorFiles {
  private final List<Anchor> anchors = new ArrayList<>();
  private final Instant now;
  private final Consumer<String> warnings;

  public AnchorFiles(Instant now, Consumer<String> warnings) {
    this.now = now;
    this.warnings = warnings;
  }

  public List<Anchor> anchors() {
    return List.copyOf(anchors);
  }

  /** Adds the keys of a file, or of a folder, in which files that hold none earn only a warning. */
  public void trust(@Nullable String keyName, Path path) throws IOException {
    boolean folder = Files.isDirectory(path);
    int before = anchors.size();
    for (Input input : Input.expand(List.of(path))) {
      try {
        KeyFile.parse(KeyFile.readBytes(input), input.label(), warnings)
            .forEach(anchor -> add(keyName, anchor));
      } catch (IOException e) {
        if (!folder || e instanceof AccessDeniedException) {
          throw Failures.in(input.label(), e);
        }
        warnings.accept(input.label() + " is ignored: " + Failures.describe(e));
      }
    }
    if (anchors.size() == before) {
      throw new IOException(path + ": the folder holds no key or certificate");
    }
  }

  /** Adds the HMAC secret that is a file's raw bytes. */
  public void secret(@Nullable String keyName, Path path) throws IOException {
    try {

      add(keyName, Anchor.bare(VerificationKey.hmac(KeyFile.readBytes(path)), path.toString()));
    } catch (IOException | InvalidKeyException e) {
      throw Failures.in(path, e);
    }
  }

  public void add(@Nullable String keyName, Anchor anchor) {
    Instant notAfter = anchor.notAfter();
    if (notAfter != null && notAfter.isBefore(now)) {
      warnings.accept(
          anchor.source()
              + ": its certificate expired on "
              + notAfter
              + "; the key is trusted as given");
    }
    if (anchor.key().type() == KeyType.UNSUPPORTED) {
      warnings.accept(
          anchor.source()
              + ": the key's algorithm, curve or size is not supported, so it verifies nothing");
    }
    if (keyName == null) {
      anchors.add(anchor);
      return;
    }
    Name name = Name.parse(keyName);
    // A locator may give a certificate's name or just its key's, and both must find the key.
    anchors.add(
        anchor.named(
            (name.hasKeyMarker(4) && !name.hasKeyMarker(2) ? name.withoutLast(2) : name)
                .toBytes()));
    if (anchor.keyName() != null) {
      anchors.add(anchor);
    }
  }
}
