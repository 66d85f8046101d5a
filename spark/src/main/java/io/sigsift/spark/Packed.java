package io.sigsift.spark;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/**
 * A value as Java serializes it. The library's types travel in no other way, and Spark may be set
 * to use Kryo.
 */
final class Packed<T extends Serializable> implements Serializable {
  private final byte[] bytes;
  private transient @Nullable T value;

  Packed(T value) {
    ByteArrayOutputStream buffer = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(buffer)) {
      out.writeObject(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    bytes = buffer.toByteArray();
  }

  /** Unpacks it once, so that all who share this object share the value. */
  @SuppressWarnings("unchecked")
  synchronized T get() {
    if (value == null) {
      try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
        value = (T) in.readObject();
      } catch (IOException | ClassNotFoundException e) {
        throw new IllegalStateException("cannot unpack what another JVM sent: " + e, e);
      }
    }
    return value;
  }
}
