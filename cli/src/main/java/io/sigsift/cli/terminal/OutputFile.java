package io.sigsift.cli.terminal;

import io.sigsift.Input;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.CopyOption;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * A file that is written under a temporary name and renamed, so that nobody sees half of it. A
 * symbolic link stays, and its target is written.
 */
public final class OutputFile implements Closeable {
  private static final int MOST_LINKS = 40;

  private final Path target;
  private final Path place;
  private final Path temporary;
  private final boolean replace;
  private final OutputStream out;

  /**
   * With {@code secret}, only its owner can ever read it. Otherwise a file that it replaces keeps
   * its mode.
   */
  public OutputFile(Path target, boolean replace, boolean secret) throws IOException {
    this.target = target;
    this.replace = replace;
    try {
      requireWritable(target, replace);
      this.place = placeOf(target);
      this.temporary = place.resolveSibling(temporaryName());
      boolean guarded =
          (secret || Files.exists(place))
              && target.getFileSystem().supportedFileAttributeViews().contains("posix");
      if (guarded) {
        Files.createFile(
            temporary,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
      }
      this.out = new BufferedOutputStream(Files.newOutputStream(temporary), 1 << 16);
      if (guarded && !secret) {
        Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(place));
      }
    } catch (IOException e) {
      throw failure(target, e);
    }
  }

  /** An exception whose message names what was being written, and the cause. */
  public static IOException failure(Object target, Exception cause) {
    return new IOException(target + ": " + Input.describe(cause), cause);
  }

  /** For contents that are named or checked by their digest. */
  public static byte[] sha256(byte[] content) {
    return newSha256().digest(content);
  }

  public static MessageDigest newSha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime has SHA-256", e);
    }
  }

  /** Renaming onto a device or folder would replace it. */
  public static void requireWritable(Path target, boolean replace) throws IOException {
    if (Files.exists(target) && !Files.isRegularFile(target)) {
      throw new FileSystemException(target.toString(), null, "not a regular file");
    }
    if (!replace && Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
      throw new FileSystemException(
          target.toString(), null, "already exists; --force overwrites it");
    }
  }

  /** Where a path leads through all symbolic links, whether or not a file is there yet. */
  public static Path placeOf(Path path) throws IOException {
    Path place = path.toAbsolutePath();
    for (int links = 0; Files.isSymbolicLink(place); links++) {
      if (links == MOST_LINKS) {
        throw new FileSystemLoopException(path.toString());
      }
      place = place.resolveSibling(Files.readSymbolicLink(place));
    }
    Path folder = place.getParent();
    return Files.exists(place)
        ? place.toRealPath()
        : folder == null ? place : placeOf(folder).resolve(place.getFileName());
  }

  /** Whether a path leads into a folder, through whatever links; false if that is no folder. */
  public static boolean liesIn(Path path, Path folder) throws IOException {
    return Files.isDirectory(folder) && placeOf(path).startsWith(folder.toRealPath());
  }

  /** A name for a file that is not yet whole. */
  public static String temporaryName() {
    return ".sigsift-" + UUID.randomUUID() + ".part";
  }

  /** Each output has a word for it in the error. Standard output and error count as outputs too. */
  public static void requireDistinct(Map<String, Path> outputs) throws IOException {
    Map<String, Path> earlier = new LinkedHashMap<>();
    earlier.put("standard output", Path.of("/dev/stdout"));
    earlier.put("standard error", Path.of("/dev/stderr"));
    earlier.values().removeIf(stream -> !Files.isRegularFile(stream));
    for (Map.Entry<String, Path> output : outputs.entrySet()) {
      for (Map.Entry<String, Path> other : earlier.entrySet()) {
        Path one = output.getValue();
        boolean same =
            (Files.exists(one) && Files.exists(other.getValue()))
                ? Files.isSameFile(one, other.getValue())
                : placeOf(one).equals(placeOf(other.getValue()));
        if (same) {
          throw new IllegalArgumentException(
              other.getKey() + " and " + output.getKey() + " name the same file");
        }
      }
      earlier.put(output.getKey(), output.getValue());
    }
  }

  public static void requireNoInput(Path target, List<Path> inputs) throws IOException {
    for (Path input : inputs) {
      if (Files.exists(target) && Files.exists(input) && Files.isSameFile(target, input)) {
        throw new FileSystemException(
            target.toString(), null, "it is also an input, and is never overwritten");
      }
    }
  }

  public static void write(Path target, byte[] bytes, boolean replace) throws IOException {
    try (OutputFile file = new OutputFile(target, replace, false)) {
      file.commit(out -> out.write(bytes));
    }
  }

  /** What goes into the file. */
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  public void commit(Content content) throws IOException {
    try {
      content.writeTo(out);
      out.close();
      Files.move(
          temporary,
          place,
          replace ? new CopyOption[] {StandardCopyOption.ATOMIC_MOVE} : new CopyOption[0]);
    } catch (IOException e) {
      throw failure(target, e);
    }
  }

  @Override
  public void close() throws IOException {
    try (out) {
      Files.deleteIfExists(temporary);
    }
  }
}
