package io.sigsift.option;

import io.sigsift.capture.InputSource;
import io.sigsift.ledger.Limits;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PublicKey;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keys, certificates, a secret or a policy, as an option gives them: in a file or folder, or as
 * bytes. A path stays on its machine.
 */
public final class Material implements Filed, Serializable {
  private final @Nullable String keyName;
  private final String label;
  private final String source;
  private final transient @Nullable Path path;
  private final byte[] bytes;

  private final boolean keyOnly;

  private Material(@Nullable String keyName, String label, @Nullable Path path, byte[] bytes) {
    this(keyName, label, path, bytes, false);
  }

  private Material(
      @Nullable String keyName, String label, @Nullable Path path, byte[] bytes, boolean keyOnly) {
    this.keyOnly = keyOnly;
    this.keyName = keyName;
    this.label = label;
    this.source = path == null ? label : absolute(path).toString();
    this.path = path;
    this.bytes = bytes;
  }

  public static Material at(Path path) {
    return new Material(null, path.toString(), path, new byte[0]);
  }

  /** The label stands for the bytes in messages. */
  public static Material of(String label, byte[] bytes) {
    return new Material(null, label, null, bytes.clone());
  }

  /** A path that starts at a folder. */
  public static Material at(String path, Path folder) {
    return at(folder.resolve(Syntax.path(path)));
  }

  /** {@code NAME=PATH} splits at the last '=', unless the whole of it is an existing path. */
  public static Material parse(String text, Path folder) {
    int split = Syntax.beforePath(text, folder);
    return split < 0 || Files.exists(folder.resolve(text))
        ? at(text, folder)
        : at(text.substring(split + 1), folder).named(text.substring(0, split));
  }

  /** Without "." and "..", unless a link makes those mean something else. */
  public static Path absolute(Path path) {
    Path whole = path.toAbsolutePath();
    try {
      return Files.isSameFile(whole, whole.normalize()) ? whole.normalize() : whole;
    } catch (IOException e) {
      return whole;
    }
  }

  public static byte[] encoded(PublicKey key) {
    if (!"X.509".equalsIgnoreCase(key.getFormat())) {
      throw new IllegalArgumentException(
          "this " + key.getAlgorithm() + " key has no X.509 encoding");
    }
    return key.getEncoded();
  }

  /** A certificate of which only the key counts. */
  public static Material keyOf(String label, X509Certificate certificate) {
    try {
      return new Material(null, label, null, certificate.getEncoded(), true);
    } catch (CertificateEncodingException e) {
      throw new IllegalArgumentException("the certificate has no encoding", e);
    }
  }

  public Material named(@Nullable String name) {
    return new Material(name, label, path, bytes, keyOnly);
  }

  public boolean isKeyOnly() {
    return keyOnly;
  }

  /** The key name that is bound to it. */
  public @Nullable String keyName() {
    return keyName;
  }

  public String label() {
    return label;
  }

  public @Nullable Path path() {
    return path;
  }

  public boolean isFolder() {
    return path != null && Files.isDirectory(path);
  }

  /** Itself, or the files of its folder. */
  public List<InputSource> sources() {
    return path != null
        ? InputSource.expand(List.of(path))
        : List.of(InputSource.of(label, () -> new ByteArrayInputStream(bytes)));
  }

  /** Its bytes, if it is no folder and no larger than a key file may be. */
  public byte[] read() throws IOException {
    if (isFolder()) {
      throw new IOException("a folder, where a file is needed");
    }
    return read(sources().get(0));
  }

  /** On Java 17 a bare stream of a pipe fails in readNBytes, which asks for its position. */
  public static InputStream open(InputSource source) throws IOException {
    return new BufferedInputStream(source.open());
  }

  public static byte[] read(InputSource source) throws IOException {
    try (InputStream in = open(source)) {
      byte[] whole = in.readNBytes(Limits.KEY_FILE_BYTES + 1);
      if (whole.length > Limits.KEY_FILE_BYTES) {
        throw new IOException(
            "larger than " + (Limits.KEY_FILE_BYTES >> 20) + " MiB, so no key file");
      }
      return whole;
    }
  }

  @Override
  public Material file() {
    return this;
  }

  /** As an option gives it from any folder. */
  @Override
  public String toString() {
    return keyName == null ? source : keyName + "=" + source;
  }
}
