package io.sigsift.capture;

import java.io.Closeable;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystems;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A file, pipe or stream, under the label that the user gave. */
public final class InputSource implements Closeable {
  private static final String STANDARD_INPUT = "-";

  /** Opens bytes at their start. */
  public interface Opener {
    InputStream open() throws IOException;
  }

  private final String label;
  private final @Nullable Path path;
  private @Nullable Opener opener;
  private @Nullable InputStream stream;
  private final AtomicBoolean streamTaken = new AtomicBoolean();
  private @Nullable IOException failure;
  private volatile @Nullable Spool spool;
  private boolean continuesCapture;
  private @Nullable Place place;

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

  /** The same for one file of a run that was {@linkplain Division divided}. */
  public static InputSource of(Place place, Opener opener) {
    InputSource source = of(place.label(), opener);
    source.place = place;
    source.continuesCapture = place.continuesCapture();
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

  @Nullable Place place() {
    return place;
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
    Spool copy = spool;
    try {
      return copy != null
          ? copy.size()
          : path != null && Files.isRegularFile(path) ? Files.size(path) : -1;
    } catch (IOException e) {
      return -1;
    }
  }

  /**
   * Starts to copy each pipe to a temporary file, so that it can be read again for keys that come
   * late. Once {@code stopped} says so, a copy that has not ended is cut short.
   */
  public static void makeRereadable(List<InputSource> inputs, BooleanSupplier stopped) {
    Spool earlier = null;
    for (InputSource input : inputs) {
      if (input.needsCopy()) {
        try {
          Spool copy = new Spool(stopped);
          copy.fill(input::openOriginal, earlier);
          input.spool = copy;
          earlier = copy;
        } catch (IOException e) {
          input.failure = Spool.cannotCopy(e);
        }
      }
    }
  }

  private boolean needsCopy() {
    return spool == null
        && failure == null
        && opener == null
        && (path == null || !Files.isRegularFile(path));
  }

  /**
   * Waits for its copy, if it has one. Returns what is known to keep some or all of it from being
   * read.
   */
  public @Nullable IOException awaitCopy() {
    Spool copy = spool;
    return failure != null || copy == null ? failure : copy.awaitEnd();
  }

  /** Opens the input at its start; several threads may each have a rereadable one open. */
  public InputStream open() throws IOException {
    if (failure != null) {
      throw failure;
    }
    Spool copy = spool;
    return copy != null ? copy.open() : openOriginal();
  }

  private InputStream openOriginal() throws IOException {
    if (opener != null) {
      return opener.open();
    }
    if (path == null) {
      if (streamTaken.getAndSet(true)) {
        throw new IOException("the stream has been read before, and no copy of it was kept");
      }
      return new FilterInputStream(stream) {
        @Override
        public void close() {
          // Its owner closes it.
        }
      };
    }
    BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
    if (file.isOther()) {
      // A channel's stream cannot say how much a pipe holds.
      return new FileInputStream(path.toFile());
    }
    return file.size() >= MappedFile.WORTHWHILE_BYTES
            && path.getFileSystem().equals(FileSystems.getDefault())
        ? new MappedFile(path)
        : Files.newInputStream(path);
  }

  @Override
  public void close() throws IOException {
    if (spool != null) {
      spool.close();
    }
  }
}
