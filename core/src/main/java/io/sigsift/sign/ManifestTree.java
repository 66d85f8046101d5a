package io.sigsift.sign;

import io.sigsift.ccnx1.packet.Ccnx1Types;
import io.sigsift.ccnx1.packet.Element;
import io.sigsift.crypto.key.Hash;
import io.sigsift.wire.FixedHeader;
import java.io.ByteArrayOutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A file as nameless objects under a full tree of FLIC manifests, in ccnpy's Hashed schema. */
final class ManifestTree {
  /** Leaves room in a packet for a name, a key and a signature. */
  private static final int MOST_POINTERS = 1700;

  private static final int HASH_BYTES = Ccnx1Types.SHA256_BYTES;
  private static final byte[] CONSTRUCTOR =
      Element.encode(Ccnx1Types.CONSTRUCTOR_ID, Element.number(1));

  private final MessageDigest sha256 = Hash.SHA256.newDigest();

  /** The hashes of each level back to back, from the data up to what the root lists. */
  private final List<byte[]> levels = new ArrayList<>();

  private final byte[] name;
  private final Iterable<byte[]> chunks;
  private final int pointers;
  private long fileBytes;

  ManifestTree(byte[] name, Iterable<byte[]> chunks, int pointers) {
    if (pointers < 2 || pointers > MOST_POINTERS) {
      throw new IllegalArgumentException(
          "a manifest holds from 2 to " + MOST_POINTERS + " pointers");
    }
    this.name = name;
    this.chunks = chunks;
    this.pointers = pointers;
    ByteArrayOutputStream hashes = new ByteArrayOutputStream();
    for (byte[] chunk : chunks) {
      fileBytes += chunk.length;
      hashes.writeBytes(sha256.digest(data(chunk)));
    }
    levels.add(hashes.toByteArray());
    for (int level = 0; sizeOf(level) > pointers; level++) {
      hashes.reset();
      for (int first = 0; first < sizeOf(level); first += pointers) {
        hashes.writeBytes(sha256.digest(manifest(level, first, new byte[0], new byte[0])));
      }
      levels.add(hashes.toByteArray());
    }
  }

  void write(UnaryOperator<byte[]> signer, Consumer<byte[]> packets) {
    byte[] locators = Element.encode(Ccnx1Types.LOCATORS, Element.encode(Ccnx1Types.LINK, name));
    byte[] nodeData =
        Element.encode(
            Ccnx1Types.NODE_DATA,
            Element.encode(Ccnx1Types.SUBTREE_SIZE, Element.number(fileBytes)),
            Element.encode(
                Ccnx1Types.NAME_CONSTRUCTOR,
                CONSTRUCTOR,
                Element.encode(Ccnx1Types.HASHED_SCHEMA, locators)));
    packets.accept(signer.apply(manifest(levels.size() - 1, 0, name, nodeData)));
    Iterator<byte[]> again = chunks.iterator();
    writeListed(levels.size() - 1, 0, again, packets);
    if (again.hasNext()) {
      throw changed();
    }
  }

  /** Writes what one manifest lists, each with all that lies below it. */
  private void writeListed(int level, int first, Iterator<byte[]> again, Consumer<byte[]> packets) {
    for (int i = first; i < Math.min(first + pointers, sizeOf(level)); i++) {
      if (level > 0) {
        packets.accept(
            Ccnx1Signer.packet(
                FixedHeader.CONTENT, manifest(level - 1, i * pointers, new byte[0], new byte[0])));
        writeListed(level - 1, i * pointers, again, packets);
      } else {
        byte[] message = again.hasNext() ? data(again.next()) : new byte[0];
        if (!Arrays.equals(sha256.digest(message), hashAt(0, i))) {
          throw changed();
        }
        packets.accept(Ccnx1Signer.packet(FixedHeader.CONTENT, message));
      }
    }
  }

  /** The message that lists the objects of a level from {@code first} on. */
  private byte[] manifest(int level, int first, byte[] ownName, byte[] nodeData) {
    byte[][] hashes =
        IntStream.range(first, Math.min(first + pointers, sizeOf(level)))
            .mapToObj(i -> Element.encode(Ccnx1Types.SHA256, hashAt(level, i)))
            .toArray(byte[][]::new);
    byte[] group =
        Element.encode(
            Ccnx1Types.HASH_GROUP,
            Element.encode(Ccnx1Types.GROUP_DATA, CONSTRUCTOR),
            Element.encode(Ccnx1Types.POINTERS, hashes));
    return object(ownName, Ccnx1Types.MANIFEST, Element.encode(Ccnx1Types.NODE, nodeData, group));
  }

  private static byte[] data(byte[] chunk) {
    return object(new byte[0], Ccnx1Types.DATA, chunk);
  }

  private static byte[] object(byte[] ownName, int payloadType, byte[] payload) {
    return Element.encode(
        Ccnx1Types.OBJECT,
        ownName,
        Element.encode(Ccnx1Types.PAYLOAD_TYPE, Element.number(payloadType)),
        Element.encode(Ccnx1Types.PAYLOAD, payload));
  }

  private int sizeOf(int level) {
    return levels.get(level).length / HASH_BYTES;
  }

  private byte[] hashAt(int level, int index) {
    return Arrays.copyOfRange(levels.get(level), index * HASH_BYTES, (index + 1) * HASH_BYTES);
  }

  private static IllegalStateException changed() {
    return new IllegalStateException("the file changed while it was being signed");
  }
}
