package io.sigsift.cli.extract;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The valid objects that manifests can list, and the files that they make up. */
final class Trees {
  private static final int NODE_BYTES = 200;
  private static final int POINTER_BYTES = 112;

  /** A few manifests can list one object any number of times, so what is written has a bound. */
  private static final long FREE_COST = 1L << 30;

  private static final long COST_PER_HELD_BYTE = 100;

  /** Reading a piece costs as much as writing so many bytes. */
  private static final long PIECE_COST = 1024;

  /** Data, or a manifest. Once it is measured, it has either a fault or a cost. */
  private static final class Node {
    final Pieces.@Nullable Piece piece;
    final List<String> parts;

    /** The parts that are not empty, each replaced by its only part if it has just one. */
    List<Node> filled = List.of();

    @Nullable String fault;
    long cost = -1;
    boolean needsManifest;

    Node(Pieces.@Nullable Piece piece, List<String> parts) {
      this.piece = piece;
      this.parts = parts;
    }
  }

  /** Takes the pieces of a file in order. */
  interface Reader {
    void copy(Pieces.Piece piece) throws IOException;
  }

  private final Map<String, Node> byHash = new HashMap<>();

  /** The signed manifests by their hashes, with their names. */
  private final Map<String, String> roots = new LinkedHashMap<>();

  private long allowance = FREE_COST;

  boolean has(String hash) {
    return byHash.containsKey(hash);
  }

  /** Returns the memory that it takes. */
  long addData(String hash, Pieces.Piece piece, boolean needsManifest) {
    byHash.put(hash, new Node(piece, List.of()));
    node(hash).needsManifest = needsManifest;
    allowance += COST_PER_HELD_BYTE * (PIECE_COST + piece.length());
    return NODE_BYTES;
  }

  /** Returns the memory that it takes. */
  long addManifest(String hash, List<String> parts, @Nullable String rootName) {
    byHash.put(hash, new Node(null, parts));
    if (rootName != null) {
      roots.put(hash, rootName);
    }
    return NODE_BYTES
        + (long) POINTER_BYTES * parts.size()
        + (rootName == null ? 0 : rootName.length());
  }

  /** The name of each file by the hash of its root. */
  Map<String, String> files() {
    roots.keySet().forEach(hash -> measure(node(hash)));
    return roots;
  }

  /**
   * After {@link #files}: the objects that lie under none of them, since a manifest had no record.
   */
  long strays() {
    return byHash.values().stream().filter(node -> node.needsManifest && node.cost < 0).count();
  }

  /** Why one of the {@link #files} is not written. If there is no reason, its cost is now spent. */
  @Nullable String claim(String root) {
    Node node = node(root);
    if (node.fault == null && node.cost > allowance) {
      return "its manifests repeat a few objects into a file that is far larger than the input";
    }
    allowance -= node.fault == null ? node.cost : 0;
    return node.fault;
  }

  void join(String root, Reader reader) throws IOException {
    Deque<Iterator<Node>> open = new ArrayDeque<>(List.of(node(root).filled.iterator()));
    while (!open.isEmpty()) {
      Node next = open.element().hasNext() ? open.element().next() : null;
      if (next == null) {
        open.pop();
      } else if (next.piece != null) {
        reader.copy(next.piece);
      } else {
        open.push(next.filled.iterator());
      }
    }
  }

  void clear() {
    byHash.clear();
    roots.clear();
  }

  private Node node(String hash) {
    return requireNonNull(byHash.get(hash));
  }

  /** Each node is measured once, after its parts. Hashes cannot form a loop. */
  private void measure(Node top) {
    Deque<Node> open = new ArrayDeque<>(List.of(top));
    while (!open.isEmpty()) {
      Node node = open.element();
      if (node.cost < 0) {
        node.parts.stream()
            .map(byHash::get)
            .filter(part -> part != null && part.cost < 0)
            .forEach(open::push);
      }
      if (node.equals(open.element())) {
        open.pop();
        if (node.cost < 0) {
          sum(node);
        }
      }
    }
  }

  private void sum(Node node) {
    node.cost =
        node.piece == null || node.piece.length() == 0 ? 0 : PIECE_COST + node.piece.length();
    node.filled = node.parts.isEmpty() ? List.of() : new ArrayList<>();
    for (String hash : node.parts) {
      Node part = byHash.get(hash);
      if (part == null || part.fault != null) {
        node.fault =
            part != null
                ? part.fault
                : hash.isEmpty()
                    ? "a manifest has pointers that cannot be followed, such as encrypted ones"
                    : "object " + hash + " is missing or not valid";
        return;
      }
      node.cost = Math.min(Long.MAX_VALUE / 2, node.cost + part.cost);
      if (part.cost > 0) {
        node.filled.add(part.filled.size() == 1 ? part.filled.get(0) : part);
      }
    }
  }
}
