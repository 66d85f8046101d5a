package io.sigsift.cli.extract;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.cli.terminal.OutputFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.Collection;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Set;

/**
 * Writes objects into one folder. A name from a packet becomes one plain file name, so it can lead
 * nowhere else, and no file that is there is ever replaced.
 */
final class Folder {
  private static final int LONGEST_STEM = 180;
  private static final int DIGEST_BYTES_SHOWN = 8;

  private final Path folder;

  /** The other outputs, which may not exist yet. */
  private final Set<Path> reserved = new HashSet<>();

  Folder(Path folder, Collection<Path> otherOutputs) throws IOException {
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new IOException(folder + ": not a folder");
    }
    this.folder = Files.createDirectories(OutputFile.placeOf(folder));
    if (!Files.isWritable(this.folder)) {
      throw new IOException(folder + ": permission denied");
    }
    for (Path output : otherOutputs) {
      reserved.add(OutputFile.placeOf(output));
    }
  }

  /** Slashes become underscores, and whatever else a file system might mind is percent-encoded. */
  static String fileNameOf(String object) {
    StringBuilder name = new StringBuilder();
    for (byte next :
        (object.startsWith("/") ? object.substring(1) : object)
            .replace("ccnx:/", "")
            .getBytes(UTF_8)) {
      boolean plain =
          next > 0
              && (Character.isLetterOrDigit(next)
                  || "%=+".indexOf(next) >= 0
                  || (!name.isEmpty() && ".-_".indexOf(next) >= 0));
      name.append(
          next == '/'
              ? "_"
              : plain
                  ? Character.toString(next)
                  : "%" + HexFormat.of().withUpperCase().toHexDigits(next));
    }
    return name.isEmpty() ? "_" : name.substring(0, Math.min(name.length(), LONGEST_STEM));
  }

  /**
   * If the name is taken by other bytes, the start of the content's digest is added to it. A file
   * that already holds these bytes stays, so a second run adds nothing.
   */
  void write(String object, OutputFile.Content content) throws IOException {
    Path written = folder.resolve(OutputFile.temporaryName());
    try {
      MessageDigest digest = OutputFile.newSha256();
      try (OutputStream out =
          new DigestOutputStream(
              Files.newOutputStream(written, StandardOpenOption.CREATE_NEW), digest)) {
        content.writeTo(out);
      }
      String stem = fileNameOf(object);
      String unique = stem + "~" + HexFormat.of().formatHex(digest.digest(), 0, DIGEST_BYTES_SHOWN);
      for (int tries = 0;
          !settle(written, tries == 0 ? stem : tries == 1 ? unique : unique + "~" + tries); ) {
        tries++;
      }
    } finally {
      Files.deleteIfExists(written);
    }
  }

  private boolean settle(Path written, String name) throws IOException {
    Path file = folder.resolve(name);
    if (reserved.contains(file)) {
      return false;
    }
    try {
      Files.move(written, file);
      return true;
    } catch (FileAlreadyExistsException e) {
      return Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
          && Files.isReadable(file)
          && Files.mismatch(file, written) < 0;
    }
  }
}
