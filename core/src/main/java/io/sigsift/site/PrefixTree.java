package io.sigsift.site;

import static java.util.Objects.requireNonNull;

import io.sigsift.bytes.BigEndian;
import io.sigsift.bytes.Hierarchy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Values under prefixes. A search costs a hash of each component for as long as some prefix goes
 * on, however many there are. It is filled once, and then only read.
 */
final class PrefixTree<T> {
  private static final class Node<T> {
    final int type;
    final byte[] value;
    final int hash;
    final List<T> values = new ArrayList<>(0);

    /** By open addressing, at most half full. */
    @Nullable Node<T>[] children = table(0);

    int count;
    @Nullable Node<T> star;

    Node(int type, byte[] value) {
      this.type = type;
      this.value = value;
      this.hash = BigEndian.hash(value, 0, value.length);
    }

    @Nullable Node<T> child(int wanted, int sought, byte[] bytes, int from, int to) {
      if (count == 0) {
        return null;
      }

      for (int slot = sought; ; slot++) {
        Node<T> child = children[slot & (children.length - 1)];
        if (child == null
            || (child.hash == sought
                && child.type == wanted
                && Arrays.equals(child.value, 0, child.value.length, bytes, from, to))) {
          return child;
        }
      }
    }

    Node<T> open(Prefix.@Nullable Component component) {
      if (component == null) {
        star = star != null ? star : new Node<>(0, new byte[0]);
        return star;
      }
      Node<T> fresh = new Node<>(component.type(), component.value());
      Node<T> child = child(fresh.type, fresh.hash, fresh.value, 0, fresh.value.length);
      if (child == null) {
        child = fresh;
        if (2 * ++count > children.length) {
          grow();
        }
        place(child);
      }
      return child;
    }

    private void grow() {
      @Nullable Node<T>[] before = children;
      children = table(Math.max(2, 2 * before.length));
      for (Node<T> child : before) {
        if (child != null) {
          place(child);
        }
      }
    }

    private void place(Node<T> child) {
      int slot = child.hash;
      while (children[slot & (children.length - 1)] != null) {
        slot++;
      }
      children[slot & (children.length - 1)] = child;
    }
  }

  /** By the class of the notation, of which a result that has travelled has a copy. */
  private final Map<Class<?>, Node<T>> roots = new HashMap<>();

  /** Returns all values of this very prefix, later ones included. */
  List<T> put(Prefix prefix, T value) {
    Node<T> node =
        roots.computeIfAbsent(prefix.notation.getClass(), first -> new Node<>(0, new byte[0]));
    for (Prefix.Component component : prefix.components) {
      node = node.open(component);
    }
    node.values.add(value);
    return node.values;
  }

  boolean isEmpty() {
    return roots.isEmpty();
  }

  Search<T> newSearch(Hierarchy notation) {
    return new Search<>(roots.get(notation.getClass()), notation.newCursor());
  }

  @SuppressWarnings("unchecked") // The array never leaves this class.
  private static <T> @Nullable Node<T>[] table(int size) {
    return (Node<T>[]) new Node<?>[size];
  }

  /** One thread owns it. It allocates nothing once it has grown. */
  static final class Search<T> {
    private final @Nullable Node<T> root;
    private final Hierarchy.Components cursor;
    private final List<T> found = new ArrayList<>();

    /** The nodes that the name has led to, level after level. */
    private @Nullable Node<T>[] reached = table(8);

    private int count;

    private Search(@Nullable Node<T> root, Hierarchy.Components cursor) {
      this.root = root;
      this.cursor = cursor;
    }

    /** The values of every prefix of an encoded name, until the next call. */
    List<T> above(byte[] name, int from, int to) {
      if (!found.isEmpty()) {
        found.clear();
      }
      count = 0;
      reach(root);
      cursor.over(name, from, to);
      for (int level = 0; level < count && cursor.next(); ) {
        int hash = BigEndian.hash(name, cursor.from, cursor.to);
        for (int end = count; level < end; level++) {
          Node<T> node = requireNonNull(reached[level]);
          reach(node.child(cursor.type, hash, name, cursor.from, cursor.to));
          reach(node.star);
        }
      }
      return found;
    }

    private void reach(@Nullable Node<T> node) {
      if (node == null) {
        return;
      }
      for (int i = 0; i < node.values.size(); i++) {
        found.add(node.values.get(i));
      }
      if (node.count > 0 || node.star != null) {
        reached = count < reached.length ? reached : Arrays.copyOf(reached, 2 * count);
        reached[count++] = node;
      }
    }
  }
}
