package io.sigsift.site;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.bytes.Hierarchy;
import io.sigsift.wire.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The start of a name, in which a component may stand for any one. Immutable. */
final class Prefix {
  /** One component that must be there. */
  record Component(int type, byte[] value) {
    boolean is(Component other) {
      return type == other.type && Arrays.equals(value, other.value);
    }
  }

  private static final Component KEY = new Component(Types.GENERIC, "KEY".getBytes(US_ASCII));

  final Hierarchy notation;

  /** Null stands for any component. */
  final @Nullable Component[] components;

  /** The places of those. */
  final BitSet stars = new BitSet();

  private Prefix(Hierarchy notation, @Nullable Component[] components) {
    this.notation = notation;
    this.components = components;
    for (int i = 0; i < components.length; i++) {
      stars.set(i, components[i] == null);
    }
  }

  /**
   * The prefix in each notation that it is written in: both versions of CCNx have one scheme.
   *
   * @throws IllegalArgumentException with the cause
   */
  static List<Prefix> parse(String uri, List<Hierarchy> notations) {
    List<Prefix> readings = new ArrayList<>();
    for (Hierarchy notation : notations) {
      String path = notation.pathOf(uri.strip());
      if (path != null) {
        try {
          readings.add(parsePath(path, notation));
        } catch (IllegalArgumentException e) {
          throw new IllegalArgumentException("'" + uri + "' is not a prefix: " + e.getMessage(), e);
        }
      }
    }
    if (readings.isEmpty()) {
      throw new IllegalArgumentException(
          "'" + uri + "' is not a prefix: it must start with / or ccnx:/");
    }
    return readings;
  }

  /** Whether this decides for a name that both match: by its length, then by fewer stars. */
  boolean beats(Prefix other) {
    return components.length != other.components.length
        ? components.length > other.components.length
        : stars.cardinality() < other.stars.cardinality();
  }

  /** What matches the names that both do, if they are equally long and there are any. */
  @Nullable Prefix overlap(Prefix other) {
    if (!notation.equals(other.notation) || components.length != other.components.length) {
      return null;
    }
    for (int i = components.length - 1; i >= 0; i--) {
      Component own = components[i];
      Component theirs = other.components[i];
      if (own != null && theirs != null && !own.is(theirs)) {
        return null;
      }
    }
    @Nullable Component[] both = new Component[components.length];
    Arrays.setAll(both, i -> components[i] != null ? components[i] : other.components[i]);
    return new Prefix(notation, both);
  }

  /** Whether it matches every name that an equally long one does. */
  boolean covers(Prefix other) {
    Prefix both = overlap(other);
    return both != null && both.stars.equals(other.stars);
  }

  /** The key's name, if this is the whole name of an NDN certificate; otherwise itself. */
  Prefix withoutIssuerAndVersion() {
    int length = components.length;
    Component marker = length < 4 ? null : components[length - 4];
    Component version = length < 4 ? null : components[length - 1];
    return marker != null && marker.is(KEY) && version != null && version.type() == Types.VERSION
        ? new Prefix(notation, Arrays.copyOf(components, length - 2))
        : this;
  }

  private static Prefix parsePath(String path, Hierarchy notation) {
    int end = path.length() > 2 && path.endsWith("/") ? path.length() - 1 : path.length();
    String[] texts = end == 1 ? new String[0] : path.substring(1, end).split("/", -1);
    @Nullable Component[] components = new Component[texts.length];
    Hierarchy.Components cursor = notation.newCursor();
    for (int i = 0; i < texts.length; i++) {
      if (!texts[i].equals("*")) {
        byte[] encoded = notation.encodeComponent(texts[i]);
        cursor.over(encoded, 0, encoded.length);
        cursor.next();
        components[i] =
            new Component(cursor.type, Arrays.copyOfRange(encoded, cursor.from, cursor.to));
      }
    }
    return new Prefix(notation, components);
  }
}
