package io.sigsift.ccnx1.packet;

import io.sigsift.bytes.Bytes;
import java.util.Arrays;

/**
 * The pointers of a FLIC manifest, as ccnpy encodes it. One thread owns it, and reuses it.
 *
 * <pre>
 *   Payload    = [security context], node | encrypted node, [tag]
 *   node       = [node data], hash group...
 *   hash group = [group data], pointers { hash... }
 * </pre>
 */
public final class Manifest {
  private final Element part = new Element();
  private final Element group = new Element();
  private final Element field = new Element();
  private final Element pointer = new Element();
  private byte[] bytes = Bytes.EMPTY.array();
  private int[] starts = new int[0];
  private int count;
  private boolean opaque;

  /** The number of its SHA-256 pointers. */
  public int size() {
    return count;
  }

  /**
   * Whether it also has pointers that are not followed: encrypted, annotated or of another hash.
   */
  public boolean isOpaque() {
    return opaque;
  }

  /** Its SHA-256 pointers back to back. */
  public byte[] pointers() {
    byte[] all = new byte[count * Ccnx1Types.SHA256_BYTES];
    for (int i = 0; i < count; i++) {
      System.arraycopy(bytes, starts[i], all, i * Ccnx1Types.SHA256_BYTES, Ccnx1Types.SHA256_BYTES);
    }
    return all;
  }

  /** Whether a hash is as long as its type says, if that is known. */
  static boolean hasHashLength(Element hash) {
    return hash.length() == Ccnx1Types.SHA256_BYTES
        || (hash.type == Ccnx1Types.SHA512
            ? hash.length() == 2 * Ccnx1Types.SHA256_BYTES
            : hash.type != Ccnx1Types.SHA256);
  }

  /** Says whether the payload is well formed. */
  boolean decode(byte[] array, Element payload) {
    bytes = array;
    count = 0;
    opaque = false;
    int nodes = 0;
    for (part.over(array, payload.from, payload.to); part.next(); ) {
      nodes += part.type == Ccnx1Types.NODE || part.type == Ccnx1Types.ENCRYPTED_NODE ? 1 : 0;
      opaque |= part.type == Ccnx1Types.ENCRYPTED_NODE;
      if (part.type == Ccnx1Types.NODE && !readNode()) {
        return false;
      }
    }
    return part.isAtEnd() && nodes == 1;
  }

  private boolean readNode() {
    for (group.inside(part); group.next(); ) {
      if (group.type == Ccnx1Types.HASH_GROUP
          ? !readGroup()
          : group.type == Ccnx1Types.NODE_DATA && !group.holdsElements()) {
        return false;
      }
    }
    return group.isAtEnd();
  }

  private boolean readGroup() {
    int lists = 0;
    for (field.inside(group); field.next(); ) {
      lists +=
          field.type == Ccnx1Types.POINTERS || field.type == Ccnx1Types.ANNOTATED_POINTERS ? 1 : 0;
      opaque |= field.type == Ccnx1Types.ANNOTATED_POINTERS;
      if (field.type == Ccnx1Types.POINTERS
          ? !readPointers()
          : field.type == Ccnx1Types.GROUP_DATA && !field.holdsElements()) {
        return false;
      }
    }
    return field.isAtEnd() && lists == 1;
  }

  private boolean readPointers() {
    for (pointer.inside(field); pointer.next(); ) {
      if (!hasHashLength(pointer)) {
        return false;
      }
      if (pointer.type == Ccnx1Types.SHA256) {
        starts = count < starts.length ? starts : Arrays.copyOf(starts, 2 * count + 8);
        starts[count++] = pointer.from;
      } else {
        opaque |= !pointer.isFiller();
      }
    }
    return pointer.isAtEnd();
  }
}
