package io.sigsift.ndn;

import io.sigsift.packet.Bytes;
import io.sigsift.trust.Handles;
import io.sigsift.trust.KeyFinder;
import java.util.List;
import java.util.stream.Stream;

/** Reads the Name or KeyDigest element inside a KeyLocator. */
public final class KeyLocators implements KeyFinder.References {
  public static final KeyLocators REFERENCES = new KeyLocators();

  private KeyLocators() {}

  @Override
  public List<Bytes> handles(byte[] bytes, int from, int to) {
    Tlv locator = read(bytes, from, to);
    if (locator.type == Types.KEY_DIGEST) {
      return List.of(Handles.ofDigest(bytes, locator.value, locator.end));
    }
    Name name = Name.of(bytes, locator.value, locator.end);
    // The whole name too, since an option may bind any name at all.
    return Stream.concat(name.keyNames().stream(), Stream.of(name))
        .distinct()
        .map(Name::toBytes)
        .toList();
  }

  @Override
  public String label(byte[] bytes, int from, int to) {
    return print(handles(bytes, from, to).get(0));
  }

  /** A handle as records show it. */
  public static String print(Bytes handle) {
    byte[] bytes = handle.array();
    return Handles.isDigest(handle)
        ? Handles.printDigest(bytes, 1, bytes.length)
        : NameUri.NOTATION.print(bytes, 0, bytes.length);
  }

  private static Tlv read(byte[] bytes, int from, int to) {
    Tlv locator = new Tlv().over(bytes, from, to);
    locator.next();
    return locator;
  }
}
