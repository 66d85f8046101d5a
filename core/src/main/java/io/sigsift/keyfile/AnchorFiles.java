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
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.security.InvalidKeyException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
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
    add(keyName, Input.expand(List.of(path)), folder);
    if (anchors.size() == before) {
      throw new IOException(path + ": the folder holds no key or certificate");
    }
  }

  /** Adds the keys of one file, which must be no folder. */
  public void trustFile(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException(file + ": a folder, where a file is needed");
    }
    trust(null, file);
  }

  /** Adds the keys in a folder but not in its subfolders, as ndn-cxx does. It may hold none. */
  public void trustFilesOf(Path folder) throws IOException {
    int before = anchors.size();
    try (Stream<Path> entries = Files.list(folder)) {
      add(null, Input.expand(entries.filter(Files::isRegularFile).sorted().toList()), true);
    } catch (NoSuchFileException | NotDirectoryException e) {
      throw new IOException(folder + ": there is no such folder", e);
    }
    if (anchors.size() == before) {
      warnings.accept(folder + ": the folder itself holds no key or certificate");
    }
  }

  private void add(@Nullable String keyName, List<Input> files, boolean folder) throws IOException {
    for (Input input : files) {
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
    Anchor named = named(anchor, name);
    boolean same = Objects.equals(named.keyName(), anchor.keyName());
    if (!same
        || (named.certificateName() != null
            && !named.certificateName().equals(anchor.certificateName()))) {
      anchors.add(named);
    }
    if (anchor.keyName() != null) {
      anchors.add(anchor);
    }
  }

  /** The name may be a certificate's, and a locator that gives just its key's must find it too. */
  static Anchor named(Anchor anchor, Name name) {
    return name.hasKeyMarker(4) && !name.hasKeyMarker(2)
        ? anchor.named(name.withoutLast(2).toBytes(), name.toBytes())
        : anchor.named(name.toBytes(), null);
  }
}
