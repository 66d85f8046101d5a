package io.sigsift.bytes;

import org.jspecify.annotations.Nullable;

/** A notation whose names are made of components, so that site rules can give prefixes of them. */
public interface Hierarchy extends NameNotation {
  /** A cursor over the components of an encoded name. One thread owns it, and reuses it. */
  abstract class Components {
    /** The current component's type, and where its value lies. */
    public int type;

    public int from;
    public int to;

    public abstract void over(byte[] name, int start, int end);

    public abstract boolean next();
  }

  Components newCursor();

  /** The part of a URI from its first slash on; null if it is not written in this notation. */
  @Nullable String pathOf(String uri);

  /** Encodes one component of a URI, or throws IllegalArgumentException with the cause. */
  byte[] encodeComponent(String text);

  @Override
  default boolean isUri() {
    return true;
  }
}
