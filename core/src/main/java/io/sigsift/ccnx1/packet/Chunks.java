package io.sigsift.ccnx1.packet;

import io.sigsift.Kind;
import io.sigsift.bytes.BigEndian;
import io.sigsift.format.Payload;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How an object says which chunk of a file it is. RFC 8609 leaves that open, so each program has
 * its own numbers.
 */
public enum Chunks {
  CEFORE_0_12(5, 8),
  CCNPY(5, 7),
  CEFORE_0_11(4, 7),
  CEFORE_0_10(16, 12);

  /** The type of the name's last segment. */
  public final int segmentType;

  /** The type of the element that has the last chunk's number. */
  public final int lastType;

  Chunks(int segmentType, int lastType) {
    this.segmentType = segmentType;
    this.lastType = lastType;
  }

  /** What a well-formed packet holds; null unless it is a Content Object. */
  public static @Nullable Payload payloadOf(Ccnx1Packet packet) {
    if (packet.kind != Kind.CCNX1_CONTENT) {
      return null;
    }
    Element name = packet.name;
    Element last = new Element();
    for (Element segment = new Element().over(packet.bytes, name.from, name.to); segment.next(); ) {
      last.mark(segment);
    }
    long chunk = Payload.NONE;
    long lastChunk = Payload.NONE;
    for (Chunks numbers : values()) {
      if (last.isPresent() && last.type == numbers.segmentType && !packet.isManifest()) {
        chunk = numberIn(packet.bytes, last);
        lastChunk = Math.max(lastChunk, numbers.lastChunkOf(packet));
      }
    }
    Payload.Node node = nodeOf(packet);
    return new Payload(
        name.isPresent()
            ? Ccnx1Uri.NOTATION.print(
                packet.bytes,
                name.from,
                chunk == Payload.NONE ? name.to : last.from - Element.HEADER_BYTES)
            : node.hash(),
        chunk,
        lastChunk,
        packet.payload.copy(),
        node);
  }

  private static Payload.Node nodeOf(Ccnx1Packet packet) {
    HexFormat hex = HexFormat.of();
    List<String> parts = null;
    if (packet.isManifest()) {
      parts = new ArrayList<>();
      byte[] pointers = packet.manifest.pointers();
      for (int at = 0; at < pointers.length; at += Ccnx1Types.SHA256_BYTES) {
        parts.add(hex.formatHex(pointers, at, at + Ccnx1Types.SHA256_BYTES));
      }
      if (packet.manifest.isOpaque()) {
        parts.add("");
      }
    }
    return new Payload.Node(
        hex.formatHex(packet.hash()), packet.isSigned(), parts == null ? null : List.copyOf(parts));
  }

  private long lastChunkOf(Ccnx1Packet packet) {
    for (Element field = new Element().inside(packet.message); field.next(); ) {
      if (field.type == lastType) {
        return numberIn(packet.bytes, field);
      }
    }
    return Payload.NONE;
  }

  private static long numberIn(byte[] bytes, Element element) {
    return element.length() > 0 && element.length() <= Long.BYTES
        ? Math.max(Payload.NONE, BigEndian.number(bytes, element.from, element.to))
        : Payload.NONE;
  }
}
