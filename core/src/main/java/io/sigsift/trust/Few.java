package io.sigsift.trust;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Grows collections that nearly always hold one element, and then take a fifth of the room. */
final class Few {
  private Few() {}

  static <T> List<T> with(List<T> list, T element) {
    if (list.isEmpty()) {
      return List.of(element);
    }
    List<T> grown = list.size() == 1 ? new ArrayList<>(list) : list;
    grown.add(element);
    return grown;
  }

  /** The key must be new. */
  static <K, V> Map<K, V> with(Map<K, V> map, K key, V value) {
    if (map.isEmpty()) {
      return Map.of(key, value);
    }
    Map<K, V> grown = map.size() == 1 ? new LinkedHashMap<>(map) : map;
    grown.put(key, value);
    return grown;
  }
}
