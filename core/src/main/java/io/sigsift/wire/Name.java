package io.sigsift.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.bytes.Bytes;
import io.sigsift.bytes.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An immutable name in canonical encoding, so that equal names have equal bytes. */
public final class Name {
  private static final byte[] KEY = TlvWriter.element(Types.GENERIC, "KEY".getBytes(US_ASCII));

  private final byte[] bytes;

  /** Where each component starts, and then where the last one ends. */
  private final int[] starts;

  private Name(byte[] bytes, int[] starts) {
    this.bytes = bytes;
    this.starts = starts;
  }

  /** Reads a URI; throws IllegalArgumentException with the cause if it is none. */
  public static Name parse(String uri) {
    return of(NameUri.parse(uri));
  }

  public static Name of(byte[] components) {
    return of(components, 0, components.length);
  }

  /** The name made of these well-formed components. */
  public static Name of(byte[] source, int from, int to) {
    int[] starts = new int[(to - from) / 2 + 1];
    int size = 0;
    for (Tlv component = new Tlv().over(source, from, to); component.next(); ) {
      int shortest =
          (component.type < 253 ? 1 : 3)
              + (component.length < 253 ? 1 : component.length <= 0xffff ? 3 : 5);
      if (component.value - component.start != shortest) {
        return of(reencode(source, from, to));
      }
      starts[++size] = component.end - from;
    }
    return new Name(Arrays.copyOfRange(source, from, to), Arrays.copyOf(starts, size + 1));
  }

  public int size() {
    return starts.length - 1;
  }

  /** The encoded components, which callers must not change. */
  public byte[] encoded() {
    return bytes;
  }

  public Bytes toBytes() {
    return Bytes.wrap(bytes);
  }

  /** The components from {@code from} up to {@code to}. */
  public Name slice(int from, int to) {
    return of(bytes, starts[from], starts[to]);
  }

  public Name withoutLast(int count) {
    return slice(0, size() - count);
  }

  /** The name less every component of this type. */
  public Name without(int type) {
    TlvWriter kept = new TlvWriter();
    for (int i = 0; i < size(); i++) {
      if (type(i) != type) {
        kept.addEncoded(slice(i, i + 1).bytes);
      }
    }
    return of(kept.toByteArray());
  }

  public Name append(Name suffix) {
    return of(new TlvWriter().addEncoded(bytes).addEncoded(suffix.bytes).toByteArray());
  }

  public Name append(int type, byte[] value) {
    return append(of(TlvWriter.element(type, value)));
  }

  public long type(int index) {
    return cursorAt(index).type;
  }

  public byte[] value(int index) {
    return cursorAt(index).copyOfValue();
  }

  /** Whether a component is this encoded one. */
  public boolean has(int index, byte[] component) {
    return Arrays.equals(bytes, starts[index], starts[index + 1], component, 0, component.length);
  }

  public boolean isPrefixOf(Name other) {
    return startsWith(other.bytes, 0, other.bytes.length, bytes, bytes.length);
  }

  /** Whether this is a prefix of a name as it arrived, canonical or not. */
  public boolean isPrefixOf(byte[] name, int from, int to) {
    return isPrefix(bytes, bytes.length, name, from, to);
  }

  /**
   * Whether the first {@code length} bytes of a canonical name are a prefix of one as it arrived.
   */
  public static boolean isPrefix(byte[] prefix, int length, byte[] name, int from, int to) {
    if (startsWith(name, from, to, prefix, length)) {
      return true;
    }
    byte[] canonical = of(name, from, to).bytes;
    return startsWith(canonical, 0, canonical.length, prefix, length);
  }

  public static boolean isKeyMarker(byte[] bytes, Tlv component) {
    return component.type == Types.GENERIC
        && Arrays.equals(bytes, component.value, component.end, KEY, 2, KEY.length);
  }

  /** Whether {@code KEY} stands this many places from the end. */
  public boolean hasKeyMarker(int fromEnd) {
    return size() >= fromEnd && has(size() - fromEnd, KEY);
  }

  /**
   * The key names that a locator with this name may mean, the likeliest first: it may be a key
   * name, or a certificate name with or without its version and implicit digest.
   */
  public List<Name> keyNames() {
    int digest = size() > 0 && type(size() - 1) == Types.IMPLICIT_DIGEST ? 1 : 0;
    List<Name> names = new ArrayList<>(1);
    for (int extra : new int[] {2 + digest, 0, 1}) {
      if (hasKeyMarker(extra + 2)) {
        names.add(withoutLast(extra));
      }
    }
    return names.isEmpty() ? List.of(this) : names;
  }

  /** The identity in a key or certificate name, or null if this is neither. */
  public @Nullable Name identity() {
    Name keyName = keyNames().get(0);
    return keyName.hasKeyMarker(2) ? keyName.withoutLast(2) : null;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Name that && Arrays.equals(bytes, that.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  @Override
  public String toString() {
    return NameUri.NOTATION.print(bytes, 0, bytes.length);
  }

  private Tlv cursorAt(int index) {
    Tlv component = new Tlv().over(bytes, starts[index], bytes.length);
    component.next();
    return component;
  }

  private static boolean startsWith(byte[] name, int from, int to, byte[] prefix, int length) {
    return to - from >= length && Arrays.equals(prefix, 0, length, name, from, from + length);
  }

  private static byte[] reencode(byte[] source, int from, int to) {
    TlvWriter out = new TlvWriter();
    for (Tlv component = new Tlv().over(source, from, to); component.next(); ) {
      out.add(component.type, component.copyOfValue());
    }
    return out.toByteArray();
  }

  /** Whether a component equals one of another name. */
  public boolean has(int index, Name other, int otherIndex) {
    return Arrays.equals(
        bytes,
        starts[index],
        starts[index + 1],
        other.bytes,
        other.starts[otherIndex],
        other.starts[otherIndex + 1]);
  }

  /** Appends one component as a URI prints it. */
  public void print(int index, Text out) {
    NameUri.appendComponent(cursorAt(index), bytes, out);
  }
}
