package io.sigsift.capture;

import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import org.jspecify.annotations.Nullable;

/**
 * A part of a file in memory, which is given back when it is closed. The collector would do that
 * too late, since a run makes little garbage. Java 22 has an API for it, and before that only
 * {@code Unsafe} does, so both are found by reflection. The bytes must not be read after closing.
 */
record Mapping(ByteBuffer bytes, AutoCloseable owner) {
  private static final int FIRST_JAVA_WITH_ARENAS = 22;

  /** Null where the runtime cannot give memory back, or the file system cannot map. */
  static @Nullable Mapping of(FileChannel file, long position, long length) {
    try {
      return Runtime.version().feature() >= FIRST_JAVA_WITH_ARENAS
          ? inArena(file, position, length)
          : withCleaner(file, position, length);
    } catch (IOException | ReflectiveOperationException | RuntimeException e) {
      return null;
    }
  }

  void close() throws IOException {
    try {
      owner.close();
    } catch (Exception e) {
      throw new IOException("cannot unmap it", e);
    }
  }

  private static Mapping inArena(FileChannel file, long position, long length)
      throws ReflectiveOperationException {
    Class<?> arenas = Class.forName("java.lang.foreign.Arena");
    Object arena = arenas.getMethod("ofShared").invoke(null);
    Object segment =
        FileChannel.class
            .getMethod("map", FileChannel.MapMode.class, long.class, long.class, arenas)
            .invoke(file, FileChannel.MapMode.READ_ONLY, position, length, arena);
    Object bytes =
        Class.forName("java.lang.foreign.MemorySegment").getMethod("asByteBuffer").invoke(segment);
    return new Mapping((ByteBuffer) bytes, (AutoCloseable) arena);
  }

  private static Mapping withCleaner(FileChannel file, long position, long length)
      throws IOException, ReflectiveOperationException {
    Class<?> type = Class.forName("sun.misc.Unsafe");
    Field instance = type.getDeclaredField("theUnsafe");
    instance.setAccessible(true);
    Object unsafe = instance.get(null);
    Method cleaner = type.getMethod("invokeCleaner", ByteBuffer.class);
    ByteBuffer bytes = file.map(FileChannel.MapMode.READ_ONLY, position, length);
    return new Mapping(bytes, () -> cleaner.invoke(unsafe, bytes));
  }
}
