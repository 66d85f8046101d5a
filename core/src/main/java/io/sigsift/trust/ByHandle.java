package io.sigsift.trust;

import io.sigsift.packet.Bytes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Values under {@link Handles}, several to a handle, in order of arrival. */
final class ByHandle<T> {
  private final Map<Bytes, List<T>> lists = new HashMap<>();

  List<T> get(Bytes handle) {
    return lists.getOrDefault(handle, List.of());
  }

  boolean has(Bytes handle) {
    return lists.containsKey(handle);
  }

  void put(Bytes handle, T value) {
    lists.computeIfAbsent(handle, first -> new ArrayList<>(1)).add(value);
  }

  void removeIf(Predicate<T> gone) {
    lists.values().removeIf(list -> list.removeIf(gone) && list.isEmpty());
  }
}
