package io.sigsift.capture;

import io.sigsift.packet.Failures;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A file, pipe or standard input, under the path that the user gave. */
public final class Input implements Closeable {
  private static final String STANDARD_INPUT = "-";
  private static final int SPOOL_BUFFER_BYTES = 64 << 10;

  private final String label;
  private final @Nullable Path path;
  private @Nullable IOException failure;
  private @Nullable FileChannel spool;
  private boolean continuesCapture;

  private Input(String label, @Nullable Path path, @Nullable IOException failure) {
    this.label = label;
    this.path = path;
    this.failure = failure;
  }

  /**
   * A folder stands for every file in it, sorted by path but for rotated captures. What cannot be
   * listed fails on opening.
   */
  public static List<Input> expand(List<Path> paths) {
    List<Input> inputs = new ArrayList<>();
    paths.forEach(path -> inputs.addAll(expand(path.toString(), path)));
    return inputs;
  }

  /** The inputs that a command-line argument names; {@code -} is standard input. */
  public static List<Input> ofArgument(String argument) {
    try {
      return argument.equals(STANDARD_INPUT)
          ? List.of(new Input(argument, null, null))
          : expand(argument, Path.of(argument));
    } catch (InvalidPathException e) {
      return List.of(new Input(argument, null, new IOException(e.getReason(), e)));
    }
  }

  private static List<Input> expand(String label, Path path) {
    if (label.isEmpty() || !Files.isDirectory(path)) {
      return List.of(new Input(label, path, null));
    }
    List<Input> found = new ArrayList<>();
    try {
      Files.walkFileTree(
          path,
          Set.of(FileVisitOption.FOLLOW_LINKS),
          Integer.MAX_VALUE,
          new SimpleFileVisitor<Path>() {
            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
              // Opening a stray pipe would wait for ever.
              found.add(
                  new Input(
                      file.toString(),
                      file,
                      attributes.isOther() ? new IOException("not a regular file") : null));
              return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException failure) {
              found.add(new Input(file.toString(), file, failure));
              return FileVisitResult.CONTINUE;
            }
          });
    } catch (IOException e) {
      found.add(new Input(label, path, e));
    }
    found.sort(Comparator.comparing(Input::label));
    return Rotation.arrange(found);
  }

  /** Whether it is a later file of a rotated capture, whose earlier one comes right before it. */
  public boolean continuesCapture() {
    return continuesCapture;
  }

  Input continuing() {
    continuesCapture = true;
    return this;
  }

  public String label() {
    return label;
  }

  /** The file, or null for standard input. */
  public @Nullable Path path() {
    return path;
  }

  /** The size in bytes, or -1 if it is not known. */
  public long size() {
    try {
      return spool != null
          ? spool.size()
          : path != null && Files.isRegularFile(path) ? Files.size(path) : -1;
    } catch (IOException e) {
      return -1;
    }
  }

  /** Copies a pipe to a temporary file, so that it can be read again for keys that come late. */
  public void makeRereadable() {
    if (spool != null || (path != null && Files.isRegularFile(path))) {
      return;
    }
    // A thread that waits on a channel can be interrupted.
    try (ReadableByteChannel in =
        path == null || failure != null ? Channels.newChannel(open()) : FileChannel.open(path)) {
      try {
        spool =
            FileChannel.open(
                Files.createTempFile("sigsift", ".spool"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
        ByteBuffer buffer = ByteBuffer.allocateDirect(SPOOL_BUFFER_BYTES);
        while (in.read(buffer.clear()) >= 0) {
          for (buffer.flip(); buffer.hasRemaining(); ) {
            spool.write(buffer);
          }
        }
      } catch (IOException e) {
        throw new IOException(
            "cannot copy it to "
                + System.getProperty("java.io.tmpdir")
                + ": "
                + Failures.describe(e),
            e);
      }
    } catch (IOException e) {
      failure = e;
    }
  }

  /** Opens the input at its start; several threads may each have a rereadable one open. */
  public InputStream open() throws IOException {
    if (failure != null) {
      throw failure;
    }
    if (spool != null) {
      return new SpoolStream(spool);
    }
    if (path == null) {
      return new FilterInputStream(System.in) {
        @Override
        public void close() {
          // It belongs to the process.
        }
      };
    }
    // A channel's stream cannot say how much a pipe holds.
    return Files.readAttributes(path, BasicFileAttributes.class).isOther()
        ? new FileInputStream(path.toFile())
        : Files.newInputStream(path);
  }

  @Override
  public void close() throws IOException {
    if (spool != null) {
      spool.close();
    }
  }

  private static final class SpoolStream extends BulkStream {
    private final FileChannel channel;
    private long position;

    SpoolStream(FileChannel channel) {
      this.channel = channel;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count = channel.read(ByteBuffer.wrap(into, offset, length), position);
      position += Math.max(count, 0);
      return count;
    }
  }
}
