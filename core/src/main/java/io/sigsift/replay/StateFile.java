package io.sigsift.replay;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sigsift.bytes.Bytes;
import io.sigsift.capture.Failures;
import io.sigsift.message.Freshness;
import io.sigsift.message.Sighting;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Carries a {@link ReplayTable} from one process to the next.
 *
 * <p>The file is a line of text that names its kind and version, and then records, each with its
 * length before it and its CRC-32C behind it. The first is a snapshot of the table. Each further
 * one is an Interest that was admitted since, and is written before that Interest passes, so a
 * process that is killed loses none. An empty record ends the file of a process that stopped in
 * order. Without it the machine may have lost the last writes, so timestamps from before are
 * refused.
 *
 * <p>A new snapshot replaces the file at each start, and whenever the Interests outweigh the last
 * one. The lock is on a file beside it, which is never replaced. The table's lock guards all this.
 */
public final class StateFile implements ReplayTable.Journal {
  private static final String KIND = "sigsift replay state ";
  private static final byte[] FIRST_LINE = (KIND + "1\n").getBytes(US_ASCII);
  private static final String DAMAGED =
      "the replay state is damaged; remove the file to start without it";
  private static final int FRAME_BYTES = 2 * Integer.BYTES;
  private static final long LEAST_JOURNAL_BYTES = 4 << 20;
  private static final Duration PATIENCE = Duration.ofSeconds(15);
  private static final long LOCK_POLL_MILLIS = 10;

  private interface Content {
    void writeTo(DataOutput out) throws IOException;
  }

  private final Path path;
  private final String scopes;
  private final ReplayTable table;
  private final FileChannel lock;

  /** A stream, since an interrupt of the writing thread would close a channel. */
  private @Nullable FileOutputStream out;

  private long startMillis;
  private long journalRoom;

  private StateFile(Path path, String scopes, ReplayTable table, FileChannel lock) {
    this.path = path;
    this.scopes = scopes;
    this.table = table;
    this.lock = lock;
  }

  /**
   * Fills an empty table from the file, if there is one, and from then on follows the table.
   *
   * @param scopes text that differs whenever the old state would not cover the new scopes
   */
  public static StateFile open(Path given, String scopes, ReplayTable table) throws IOException {
    try {
      Path path = resolve(given);
      StateFile file = new StateFile(path, scopes, table, lock(beside(path, ".lock")));
      try {
        synchronized (table) {
          file.startMillis = restore(path, scopes, table);
          file.rewrite();
          table.tell(file);
        }
      } catch (IOException | RuntimeException e) {
        file.lock.close();
        throw e;
      }
      return file;
    } catch (IOException e) {
      throw Failures.in(given.toString(), e);
    }
  }

  /** Throws what {@link #open} would for this file and its folder, and takes no lock. */
  public static void check(Path given) throws IOException {
    try {
      Path path = resolve(given);
      Files.delete(Files.createTempFile(folderOf(path), ".replay", null));
      if (Files.exists(beside(path, ".lock")) && !Files.isWritable(beside(path, ".lock"))) {
        throw new AccessDeniedException(path.toString());
      }
      restore(path, "", new ReplayTable(0));
    } catch (IOException e) {
      throw Failures.in(given.toString(), e);
    }
  }

  private static Path resolve(Path given) throws IOException {
    if (Files.exists(given) && !Files.isRegularFile(given)) {
      throw new IOException("not a plain file, so no replay state");
    }
    if (Files.exists(given)) {
      return given.toRealPath();
    }
    return Files.isSymbolicLink(given)
        ? given.resolveSibling(Files.readSymbolicLink(given))
        : given;
  }

  /** No state from before this time is known. */
  public long startMillis() {
    return startMillis;
  }

  @Override
  public void admitting(Scope scope, Freshness fields, int nonceWindow) {
    try {
      if (out != null && journalRoom < 0) {
        rewrite();
      }
      append(
          record -> {
            scope.writeTo(record);
            Stored.writeFields(record, fields);
            record.writeInt(nonceWindow);
          });
    } catch (IOException e) {
      throw new UncheckedIOException(Failures.in(path.toString(), e));
    }
  }

  /** Marks the file as whole, and leaves it to the next process. */
  public void close() {
    synchronized (table) {
      try (lock;
          FileOutputStream last = out) {
        if (last != null) {
          // The mark must not reach the disk before what it vouches for.
          last.getFD().sync();
          append(nothing -> {});
        }
      } catch (IOException e) {
        throw new UncheckedIOException(Failures.in(path.toString(), e));
      } finally {
        out = null;
      }
    }
  }

  /** Returns the time from which the table has all state. */
  private static long restore(Path path, String scopes, ReplayTable table) throws IOException {
    byte[] bytes = Files.exists(path) ? readIfOfItsKind(path) : new byte[0];
    if (bytes.length == 0) {
      return System.currentTimeMillis();
    }
    Sighting source = new Sighting(path.toString(), 0);
    ByteBuffer rest = ByteBuffer.wrap(bytes).position(FIRST_LINE.length);
    DataInputStream snapshot = nextRecord(rest);
    if (snapshot == null) {
      throw new IOException(DAMAGED);
    }
    long theirStart = snapshot.readLong();
    boolean sameScopes = Stored.read(snapshot).equals(Bytes.wrap(scopes.getBytes(UTF_8)));
    table.readFrom(snapshot, source);
    DataInputStream record = nextRecord(rest);
    for (; record != null && record.available() > 0; record = nextRecord(rest)) {
      Scope scope = Scope.readFrom(record);
      table.readmit(scope, Stored.readFields(record, scope.signer()), record.readInt(), source);
    }
    if (record == null ? !isTornEnd(rest) : rest.hasRemaining()) {
      throw new IOException(DAMAGED);
    }
    return record != null && sameScopes ? theirStart : System.currentTimeMillis();
  }

  private static byte[] readIfOfItsKind(Path path) throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      byte[] start = in.readNBytes(FIRST_LINE.length);
      if (start.length > 0) {
        requireKind(start);
      }
    }
    return Files.readAllBytes(path);
  }

  /** Whether the rest is what a crash leaves: at most the start of one record, and then zeros. */
  private static boolean isTornEnd(ByteBuffer rest) throws IOException {
    byte[] endMark = framed(nothing -> {});
    if (rest.slice(rest.limit() - endMark.length, endMark.length)
        .equals(ByteBuffer.wrap(endMark))) {
      return false;
    }
    int end = rest.limit();
    while (end > rest.position() && rest.get(end - 1) == 0) {
      end--;
    }
    return end - rest.position() < Integer.BYTES
        || end - rest.position()
            < Integer.toUnsignedLong(rest.getInt(rest.position())) + FRAME_BYTES;
  }

  private static void requireKind(byte[] start) throws IOException {
    if (!Arrays.equals(start, FIRST_LINE)) {
      throw new IOException(
          new String(start, US_ASCII).startsWith(KIND)
              ? "this replay state is from a later release"
              : "not replay state, so it is left as it is");
    }
  }

  /** Null, and the buffer as it was, at the end and before a record that is cut or damaged. */
  private static @Nullable DataInputStream nextRecord(ByteBuffer rest) {
    int length = rest.remaining() < FRAME_BYTES ? -1 : rest.getInt(rest.position());
    if (length < 0 || length > rest.remaining() - FRAME_BYTES) {
      return null;
    }
    byte[] content = new byte[length];
    int start = rest.position() + Integer.BYTES;
    if (rest.get(start, content).getInt(start + length) != checksum(content)) {
      return null;
    }
    rest.position(start + length + Integer.BYTES);
    return new DataInputStream(new ByteArrayInputStream(content));
  }

  private void rewrite() throws IOException {
    byte[] snapshot =
        framed(
            record -> {
              record.writeLong(startMillis);
              Stored.write(record, Bytes.wrap(scopes.getBytes(UTF_8)));
              table.writeTo(record);
            });
    Path fresh = beside(path, ".new");
    Files.deleteIfExists(fresh);
    FileOutputStream next = new FileOutputStream(Files.createFile(fresh).toFile());
    try {
      next.write(FIRST_LINE);
      next.write(snapshot);
      next.getFD().sync();
      Files.move(fresh, path, StandardCopyOption.ATOMIC_MOVE);
      syncFolder();
    } catch (IOException e) {
      next.close();
      throw e;
    }
    FileOutputStream before = out;
    out = next;
    journalRoom = Math.max(LEAST_JOURNAL_BYTES, snapshot.length);
    if (before != null) {
      before.close();
    }
  }

  /** Nothing behind a record that was written in part could be read, so a failure is final. */
  private void append(Content content) throws IOException {
    FileOutputStream open = out;
    if (open == null) {
      throw new IOException("the replay state can no longer be written");
    }
    byte[] record = framed(content);
    try {
      open.write(record);
    } catch (IOException e) {
      out = null;
      open.close();
      throw e;
    }
    journalRoom -= record.length;
  }

  private static byte[] framed(Content content) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    content.writeTo(new DataOutputStream(bytes));
    byte[] written = bytes.toByteArray();
    return ByteBuffer.allocate(written.length + FRAME_BYTES)
        .putInt(written.length)
        .put(written)
        .putInt(checksum(written))
        .array();
  }

  /** Inverted, so that the zeros which a crash may leave do not read as the end mark. */
  private static int checksum(byte[] content) {
    CRC32C crc = new CRC32C();
    crc.update(content);
    return ~(int) crc.getValue();
  }

  private static FileChannel lock(Path file) throws IOException {
    FileChannel channel =
        FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    try {
      while (channel.tryLock() == null) {
        if (System.nanoTime() - deadline > 0) {
          throw new IOException("another process keeps its replay state there");
        }
        Thread.sleep(LOCK_POLL_MILLIS);
      }
      return channel;
    } catch (OverlappingFileLockException e) {
      // Closing this channel would drop the other session's lock with it.
      throw new IOException("another session keeps its replay state there", e);
    } catch (InterruptedException e) {
      channel.close();
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  /** Or a loss of power could bring the old file back, with its end mark. */
  private void syncFolder() throws IOException {
    // Windows cannot open a folder.
    if (File.separatorChar == '/') {
      try (FileChannel folder = FileChannel.open(folderOf(path))) {
        folder.force(true);
      }
    }
  }

  private static Path folderOf(Path file) {
    return requireNonNull(file.toAbsolutePath().getParent());
  }

  private static Path beside(Path file, String suffix) {
    return file.resolveSibling(file.getFileName() + suffix);
  }
}
