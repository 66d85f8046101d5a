package io.sigsift;

import static java.util.Objects.requireNonNull;

import io.sigsift.capture.Failures;
import io.sigsift.capture.InputSource;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.SelectableChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * A file or stream to verify. Its format is found from its bytes: a capture, packets back to back,
 * hex, base64 or JSON, perhaps compressed. Closing it frees the temporary copy that a stream may
 * have.
 */
public final class Input implements Closeable {
  /** Opens bytes at their start, anew for each call. Several of its streams may be open at once. */
  @FunctionalInterface
  public interface Opener {
    /** Returns a stream, which the caller closes. */
    InputStream open() throws IOException;
  }

  private final InputSource source;
  private final boolean hasKeys;

  private Input(InputSource source, boolean hasKeys) {
    this.source = source;
    this.hasKeys = hasKeys;
  }

  /**
   * Returns an input for each file. A folder stands for every file in it, sorted by path but for
   * the files of a rotated capture, which come in the order of their times. A path that cannot be
   * read gives an input that fails when it is opened.
   */
  public static List<Input> files(Path... paths) {
    return wrap(InputSource.expand(List.of(paths)));
  }

  /** The same for a command-line argument, in which {@code -} is standard input. */
  public static List<Input> ofArgument(String argument) {
    return wrap(InputSource.ofArgument(argument));
  }

  /** Returns an input that reads a stream to its end, and leaves it open. */
  public static Input of(String label, InputStream stream) {
    return new Input(InputSource.of(requireNonNull(label), requireNonNull(stream)), true);
  }

  /** The same for a channel in blocking mode. */
  public static Input of(String label, ReadableByteChannel channel) {
    if (channel instanceof SelectableChannel selectable && !selectable.isBlocking()) {
      throw new IllegalArgumentException(label + ": the channel is not in blocking mode");
    }
    return of(label, Channels.newInputStream(channel));
  }

  /** Returns an input that can be read again, and so needs no temporary copy. */
  public static Input of(String label, Opener opener) {
    return new Input(InputSource.of(requireNonNull(label), opener::open), true);
  }

  /**
   * Returns a few words for what went wrong with a file, since the JDK's own are often only its
   * path.
   */
  public static String describe(Exception failure) {
    return Failures.describe(failure);
  }

  /**
   * Returns the same input, but one that is not searched for keys: its certificates get records and
   * complete no chain. It is then read only once, and never copied. This has no bearing on live
   * input.
   */
  public Input withoutKeys() {
    return new Input(source, false);
  }

  /** Returns the name that its results carry; for a file, its path as given. */
  public String label() {
    return source.label();
  }

  /** Returns its path, if it is a file. */
  public Optional<Path> path() {
    return Optional.ofNullable(source.path());
  }

  /** Returns its size in bytes, if that is known yet. */
  public OptionalLong size() {
    long size = source.size();
    return size < 0 ? OptionalLong.empty() : OptionalLong.of(size);
  }

  /**
   * Copies a stream or pipe to a temporary file, so that it has a size and can be opened again.
   *
   * @throws IOException naming the input, if not all of it could be copied
   */
  public void spool() throws IOException {
    InputSource.makeRereadable(List.of(source), () -> false);
    IOException failure = source.awaitCopy();
    if (failure != null) {
      throw Failures.in(label(), failure);
    }
  }

  /**
   * Opens its bytes as they are stored. A stream that was not {@linkplain #spool spooled} can be
   * opened only once.
   */
  public InputStream open() throws IOException {
    return source.open();
  }

  @Override
  public void close() throws IOException {
    source.close();
  }

  @Override
  public String toString() {
    return label();
  }

  boolean hasKeys() {
    return hasKeys;
  }

  static List<InputSource> sources(List<Input> inputs) {
    return inputs.stream().map(input -> input.source).toList();
  }

  static List<InputSource> spooled(Input... inputs) throws IOException {
    for (Input input : inputs) {
      input.spool();
    }
    return sources(List.of(inputs));
  }

  static List<Input> wrap(List<InputSource> sources) {
    return sources.stream().map(source -> new Input(source, true)).toList();
  }
}
