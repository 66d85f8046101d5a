package io.sigsift.trust;

import io.sigsift.bytes.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Values under {@link Handles}, several to a handle, in the order of their serial numbers. It is
 * sorted, so that no choice of handles makes it slow and a name finds all that it is a prefix of.
 */
final class ByHandle<T> {
  /** What one value costs here, without its handle. */
  static final int ENTRY_BYTES = 64;

  private record Place(Bytes handle, long serial) implements Comparable<Place> {
    @Override
    public int compareTo(Place other) {
      int byHandle = handle.compareTo(other.handle);
      return byHandle != 0 ? byHandle : Long.compare(serial, other.serial);
    }
  }

  private final NavigableMap<Place, T> values = new TreeMap<>();

  /** Says whether the place was empty. */
  boolean put(Bytes handle, long serial, T value) {
    return values.putIfAbsent(new Place(handle, serial), value) == null;
  }

  void remove(Bytes handle, long serial) {
    values.remove(new Place(handle, serial));
  }

  @Nullable T get(Bytes handle, long serial) {
    return values.get(new Place(handle, serial));
  }

  /** The first values under a handle, up to this many. */
  List<T> at(Bytes handle, int most) {
    return from(handle, handle::equals, most);
  }

  List<T> at(Bytes handle) {
    return at(handle, Integer.MAX_VALUE);
  }

  /** The first values under the names that start with this one. */
  List<T> under(Bytes prefix, int most) {
    return from(
        prefix.array().length == 0 ? Handles.FIRST_NAME : prefix,
        handle -> Handles.isName(handle) && handle.startsWith(prefix),
        most);
  }

  private List<T> from(Bytes first, Predicate<Bytes> within, int most) {
    List<T> found = new ArrayList<>(1);
    for (Map.Entry<Place, T> entry : values.tailMap(new Place(first, Long.MIN_VALUE)).entrySet()) {
      if (found.size() == most || !within.test(entry.getKey().handle())) {
        break;
      }
      found.add(entry.getValue());
    }
    return found;
  }
}
