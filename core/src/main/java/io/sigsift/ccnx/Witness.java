package io.sigsift.ccnx;

import io.sigsift.Reason;
import io.sigsift.bytes.BigEndian;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A Merkle witness, read strictly: {@code SEQUENCE { SEQUENCE { OID }, OCTET STRING { SEQUENCE {
 * INTEGER node, SEQUENCE OF OCTET STRING } } }}. It is reused with its message.
 */
public final class Witness {
  /** 1.2.840.113550.11.1.2, which is followed by 1 for SHA-1 or 2 for SHA-256. */
  private static final byte[] OID_PREFIX = HexFormat.of().parseHex("2a864886f70e0b0102");

  public Hash hash = Hash.SHA256;

  /** The leaf's number in the heap order, where the root is 1. */
  public int node;

  /** The number of siblings between the leaf and the root. */
  public int depth;

  public byte[] bytes = {};

  private int end;
  private int position;

  /** Encodes the witness of a node from its siblings, top first. */
  static byte[] encode(Hash hash, int node, List<byte[]> siblings) {
    byte[] path =
        Der.encode(
            Der.SEQUENCE,
            siblings.stream()
                .map(sibling -> Der.encode(Der.OCTET_STRING, sibling))
                .toArray(byte[][]::new));
    return Der.encode(
        Der.SEQUENCE,
        Der.encode(
            Der.SEQUENCE,
            Der.encode(Der.OID, OID_PREFIX, new byte[] {(byte) (hash == Hash.SHA1 ? 1 : 2)})),
        Der.encode(
            Der.OCTET_STRING,
            Der.encode(Der.SEQUENCE, Der.integer(BigInteger.valueOf(node)), path)));
  }

  /** Returns why the witness cannot be used, if it cannot. */
  @Nullable Reason decode(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    end = to;
    position = from;
    int algorithmEnd = enter(Der.SEQUENCE) == to ? enter(Der.SEQUENCE) : -1;
    int oidEnd = enter(Der.OID);
    if (algorithmEnd < 0 || oidEnd < 0) {
      return Reason.BAD_WITNESS;
    }
    int last = oidEnd - 1;
    if (last - position != OID_PREFIX.length
        || !Arrays.equals(OID_PREFIX, 0, OID_PREFIX.length, bytes, position, last)
        || (bytes[last] != 1 && bytes[last] != 2)) {
      return Reason.UNKNOWN_DIGEST;
    }
    hash = bytes[last] == 1 ? Hash.SHA1 : Hash.SHA256;
    position = oidEnd;
    return oidEnd == algorithmEnd
            && enter(Der.OCTET_STRING) == to
            && enter(Der.SEQUENCE) == to
            && decodeNode()
            && decodePath()
        ? null
        : Reason.BAD_WITNESS;
  }

  /** Where the sibling at this height starts; the leaf's own is at height 0. */
  public int sibling(int height) {
    return end - height * (hash.length() + 2) - hash.length();
  }

  private boolean decodeNode() {
    int numberEnd = enter(Der.INTEGER);
    int length = numberEnd - position;
    if (length < 1
        || length > Integer.BYTES
        || bytes[position] < 0
        || (length > 1 && bytes[position] == 0 && bytes[position + 1] >= 0)) {
      return false;
    }
    node = (int) BigEndian.number(bytes, position, numberEnd);
    depth = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(node);
    position = numberEnd;
    return node >= 2;
  }

  private boolean decodePath() {
    int step = hash.length() + 2;
    if (enter(Der.SEQUENCE) != end || end - position != depth * step) {
      return false;
    }
    for (int at = position; at < end; at += step) {
      if (bytes[at] != Der.OCTET_STRING || bytes[at + 1] != hash.length()) {
        return false;
      }
    }
    return true;
  }

  /** Steps over a shortest-form header, and returns where its value ends, or -1. */
  private int enter(int tag) {
    if (end - position < 2 || bytes[position] != tag) {
      return -1;
    }
    int first = bytes[position + 1] & 0xff;
    int extra = first < 0x80 ? 0 : first - 0x80;
    if (first == 0x80 || extra > 2 || end - position < 2 + extra) {
      return -1;
    }
    position += 2 + extra;
    int length = extra == 0 ? first : (int) BigEndian.number(bytes, position - extra, position);
    return (extra > 0 && length < 0x80 * extra) || length > end - position ? -1 : position + length;
  }
}
