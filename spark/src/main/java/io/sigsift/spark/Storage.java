package io.sigsift.spark;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.Input;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.GlobExpander;
import org.apache.hadoop.fs.GlobFilter;
import org.apache.hadoop.fs.LocatedFileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.spark.util.SerializableConfiguration;

/**
 * Finds and opens files on Hadoop's file systems. Hadoop's own globs, and its checksums of local
 * files, take a name with a colon for a URI, so neither is used.
 */
final class Storage implements Serializable {
  private static final byte[] CHECKSUM_MAGIC = "crc\0".getBytes(US_ASCII);
  private static final String CHECKSUM_SUFFIX = ".crc";

  private final SerializableConfiguration hadoop;

  Storage(Configuration hadoop) {
    this.hadoop = new SerializableConfiguration(hadoop);
  }

  /**
   * For each file or folder that a path or glob names, its files. The matches are sorted by path,
   * and include names that start with a dot.
   */
  List<List<String>> list(String pattern) throws IOException {
    Path given = new Path(pattern.matches("[^/]*:[^/].*") ? "./" + pattern : pattern);
    FileSystem system = given.getFileSystem(hadoop.value());
    Path path = system.makeQualified(given);
    SortedSet<String> matches = new TreeSet<>();
    if (system.exists(path)) {
      matches.add(path.toString());
    } else {
      Path root = new Path(path.toUri().getScheme(), path.toUri().getAuthority(), "/");
      for (String glob : GlobExpander.expand(path.toUri().getPath())) {
        match(system, root, List.of(glob.substring(1).split("/")), matches);
      }
    }
    List<List<String>> arguments = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (String match : matches) {
      arguments.add(filesIn(system, new Path(match)).stream().filter(seen::add).toList());
    }
    if (seen.isEmpty()) {
      throw new FileNotFoundException(pattern + ": no file is there");
    }
    return arguments;
  }

  Input.Opener opener(String file) {
    return () -> {
      Path path = new Path(file);
      if (!isLocal(path)) {
        return path.getFileSystem(hadoop.value()).open(path);
      }
      java.nio.file.Path onDisk = onDisk(path);
      if (Files.exists(onDisk) && !Files.isRegularFile(onDisk)) {
        // A pipe can be read only once, and opening it may wait for ever.
        throw new IOException("not a regular file");
      }
      return Input.files(onDisk).get(0).open();
    };
  }

  private static void match(FileSystem system, Path above, List<String> rest, Set<String> matches)
      throws IOException {
    if (rest.isEmpty()) {
      if (system.exists(above)) {
        matches.add(above.toString());
      }
      return;
    }
    List<String> below = rest.subList(1, rest.size());
    GlobFilter filter = new GlobFilter(rest.get(0));
    if (!filter.hasPattern()) {
      match(system, child(above, rest.get(0).replaceAll("\\\\(.)", "$1")), below, matches);
    } else if (system.exists(above) && system.getFileStatus(above).isDirectory()) {
      for (FileStatus entry : system.listStatus(above)) {
        if (filter.accept(entry.getPath())) {
          match(system, entry.getPath(), below, matches);
        }
      }
    }
  }

  private static boolean isLocal(Path path) {
    return "file".equals(path.toUri().getScheme());
  }

  private static java.nio.file.Path onDisk(Path path) {
    return new File(path.toUri().getPath()).toPath();
  }

  private static Path child(Path folder, String name) {
    return new Path(folder, new Path(null, null, "./" + name));
  }

  private static List<String> filesIn(FileSystem system, Path path) throws IOException {
    List<String> files = new ArrayList<>();
    if (isLocal(path)) {
      // Hadoop would pass over a dangling link, and whatever is named like a checksum file.
      try (Stream<java.nio.file.Path> all =
          Files.walk(onDisk(path), FileVisitOption.FOLLOW_LINKS)) {
        for (java.nio.file.Path file : all.toList()) {
          if (!Files.isDirectory(file) && !isChecksum(file)) {
            files.add(new Path(file.toUri()).toString().replaceFirst("^file:/+", "file:/"));
          }
        }
      }
    } else {
      for (RemoteIterator<LocatedFileStatus> all = system.listFiles(path, true); all.hasNext(); ) {
        files.add(all.next().getPath().toString());
      }
    }
    return files;
  }

  /** Hadoop leaves one beside each local file that it writes. */
  private static boolean isChecksum(java.nio.file.Path file) throws IOException {
    String name = file.getFileName().toString();
    if (!name.startsWith(".") || !name.endsWith(CHECKSUM_SUFFIX) || !Files.isRegularFile(file)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      return Arrays.equals(in.readNBytes(CHECKSUM_MAGIC.length), CHECKSUM_MAGIC);
    }
  }
}
