package io.sigsift.capture;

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

/** A file, pipe or stream, under the label that the user gave. */
public final class InputSource implements Closeable {
  private static final String STANDARD_INPUT = "-";
  private static final int SPOOL_BUFFER_BYTES = 64 << 10;

  /** Opens bytes at their start. */
  public interface Opener {
    InputStream open() throws IOException;
  }

  private final String label;
  private final @Nullable Path path;
  private @Nullable Opener opener;
  private @Nullable InputStream stream;
  private @Nullable IOException failure;
  private @Nullable FileChannel spool;
  private boolean continuesCapture;

  private InputSource(String label, @Nullable Path path, @Nullable IOException failure) {
    this.label = label;
    this.path = path;
    this.failure = failure;
  }

  /** Bytes that can be opened any number of times. */
  public static InputSource of(String label, Opener opener) {
    InputSource source = new InputSource(label, null, null);
    source.opener = opener;
    return source;
  }

  /** A stream that can be read once, and that its owner closes. */
  public static InputSource of(String label, InputStream stream) {
    InputSource source = new InputSource(label, null, null);
    source.stream = stream;
    return source;
  }

  /**
   * A folder stands for every file in it, sorted by path but for rotated captures. What cannot be
   * listed fails on opening.
   */
  public static List<InputSource> expand(List<Path> paths) {
    List<InputSource> inputs = new ArrayList<>();
    paths.forEach(path -> inputs.addAll(expand(path.toString(), path)));
    return inputs;
  }

  /** The inputs that a command-line argument names; {@code -} is standard input. */
  public static List<InputSource> ofArgument(String argument) {
    try {
      return argument.equals(STANDARD_INPUT)
          ? List.of(of(argument, System.in))
          : expand(argument, Path.of(argument));
    } catch (InvalidPathException e) {
      return List.of(new InputSource(argument, null, new IOException(e.getReason(), e)));
    }
  }

  private static List<InputSource> expand(String label, Path path) {
    if (label.isEmpty() || !Files.isDirectory(path)) {
      return List.of(new InputSource(label, path, null));
    }
    List<InputSource> found = new ArrayList<>();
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
                  new InputSource(
                      file.toString(),
                      file,
                      attributes.isOther() ? new IOException("not a regular file") : null));
              return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException failure) {
              found.add(new InputSource(file.toString(), file, failure));
              return FileVisitResult.CONTINUE;
            }
          });
    } catch (IOException e) {
      found.add(new InputSource(label, path, e));
    }
    found.sort(Comparator.comparing(InputSource::label));
    return Rotation.arrange(found);
  }

  /** Whether it is a later file of a rotated capture, whose earlier one comes right before it. */
  public boolean continuesCapture() {
    return continuesCapture;
  }

  InputSource continuing() {
    continuesCapture = true;
    return this;
  }

  public String label() {
    return label;
  }

  /** The file, if it is one. */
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
    if (spool != null || opener != null || (path != null && Files.isRegularFile(path))) {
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
    if (opener != null) {
      return opener.open();
    }
    if (path == null) {
      return new FilterInputStream(stream) {
        @Override
        public void close() {
          // Its owner closes it.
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
