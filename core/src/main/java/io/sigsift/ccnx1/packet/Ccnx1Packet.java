package io.sigsift.ccnx1.packet;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.bytes.BigEndian;
import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.key.Hash;
import io.sigsift.wire.FixedHeader;
import java.security.MessageDigest;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** A decoded packet, as places in the bytes that arrived. One thread owns it, and reuses it. */
public final class Ccnx1Packet {
  /** The elements that may stand once in a message, and in an algorithm, as bits by their types. */
  private static final int ONCE_IN_MESSAGE =
      1 << Ccnx1Types.NAME
          | 1 << Ccnx1Types.PAYLOAD
          | 1 << Ccnx1Types.KEY_ID_RESTRICTION
          | 1 << Ccnx1Types.HASH_RESTRICTION
          | 1 << Ccnx1Types.PAYLOAD_TYPE
          | 1 << Ccnx1Types.EXPIRY_TIME;

  private static final int ONCE_IN_ALGORITHM =
      1 << Ccnx1Types.KEY_ID
          | 1 << Ccnx1Types.PUBLIC_KEY
          | 1 << Ccnx1Types.CERTIFICATE
          | 1 << Ccnx1Types.KEY_LINK
          | 1 << Ccnx1Types.SIGNATURE_TIME;

  public final Element message = new Element();
  public final Element name = new Element();
  public final Element payload = new Element();

  /** The element inside ValidationAlgorithm, whose type is the algorithm. */
  public final Element algorithm = new Element();

  /** The digest of the KeyId, under the type of its hash. */
  public final Element keyId = new Element();

  public final Element publicKey = new Element();
  public final Element certificate = new Element();
  public final Element signature = new Element();

  /** Read if {@link #isManifest}. */
  public final Manifest manifest = new Manifest();

  public byte[] bytes = Bytes.EMPTY.array();
  public Kind kind = Kind.UNKNOWN;
  public int payloadType;

  /** Where the headers end. The signed bytes and those of the object's hash both start here. */
  public int bodyFrom;

  public int signedTo;
  public int end;

  private final Element outer = new Element();
  private final Element field = new Element();
  private final Element inner = new Element();
  private int seen;

  /** Returns why it is malformed, or null. Kind and name are set as far as they can be read. */
  public @Nullable Reason decode(byte[] array, int from, int to) {
    clear(array, to);
    if (to - from < 2 || !FixedHeader.begins(array, from, to)) {
      return Reason.NOT_A_PACKET;
    }
    int packetType = FixedHeader.packetType(array, from);
    kind = kindOf(packetType);
    int headerLength = to - from < FixedHeader.BYTES ? 0 : FixedHeader.headerLength(array, from);
    if (headerLength < FixedHeader.BYTES || headerLength > to - from) {
      return Reason.BAD_ENCODING;
    }
    bodyFrom = from + headerLength;
    readName();
    if (FixedHeader.packetLength(array, from) != to - from
        || !readHeaders(from + FixedHeader.BYTES)) {
      return Reason.BAD_ENCODING;
    }
    if (!outer.over(array, bodyFrom, to).next()) {
      return outer.isAtEnd() ? Reason.MISSING_ELEMENT : Reason.BAD_ENCODING;
    }
    if (outer.type != messageTypeOf(packetType)) {
      return Reason.UNEXPECTED_ELEMENT;
    }
    message.mark(outer);
    Reason broken = readMessage();
    broken = broken != null || outer.isAtEnd() ? broken : readValidation();
    return broken == null && isManifest() && !manifest.decode(array, payload)
        ? Reason.BAD_MANIFEST
        : broken;
  }

  /** A quick look for the reader's thread. If it says yes, the packet may still be malformed. */
  public static boolean mayBeManifest(byte[] bytes, int from, int to) {
    if (to - from < FixedHeader.BYTES
        || FixedHeader.packetType(bytes, from) != FixedHeader.CONTENT) {
      return false;
    }
    int at = from + FixedHeader.headerLength(bytes, from) + Element.HEADER_BYTES;
    for (;
        to - at > Element.HEADER_BYTES;
        at += Element.HEADER_BYTES + BigEndian.u16(bytes, at + 2)) {
      if (BigEndian.u16(bytes, at) == Ccnx1Types.PAYLOAD_TYPE) {
        return bytes[at + Element.HEADER_BYTES] == Ccnx1Types.MANIFEST;
      }
    }
    return false;
  }

  static int messageTypeOf(int packetType) {
    return switch (packetType) {
      case FixedHeader.INTEREST, FixedHeader.RETURN -> Ccnx1Types.INTEREST;
      case FixedHeader.CONTENT -> Ccnx1Types.OBJECT;
      default -> Ccnx1Types.DISCOVERY;
    };
  }

  public boolean isManifest() {
    return kind == Kind.CCNX1_CONTENT && payloadType == Ccnx1Types.MANIFEST;
  }

  public boolean isKeyObject() {
    return kind == Kind.CCNX1_CONTENT && payloadType == Ccnx1Types.KEY && payload.isPresent();
  }

  /** Whether its validation claims a key, which a checksum does not. */
  public boolean isSigned() {
    return algorithm.isPresent() && algorithm.type != Ccnx1Types.CRC32C;
  }

  /** The content object hash, by which manifests point at it. */
  public byte[] hash() {
    MessageDigest sha256 = Hash.SHA256.newDigest();
    sha256.update(bytes, bodyFrom, end - bodyFrom);
    return sha256.digest();
  }

  /**
   * For one that is not {@linkplain #isSigned signed}: whether it has no checksum, or the right
   * one.
   */
  public boolean isIntact() {
    if (!algorithm.isPresent()) {
      return true;
    }
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, bodyFrom, signedTo - bodyFrom);
    return signature.length() == Integer.BYTES
        && BigEndian.i32(bytes, signature.from) == (int) checksum.getValue();
  }

  private static Kind kindOf(int packetType) {
    return switch (packetType) {
      case FixedHeader.INTEREST -> Kind.CCNX1_INTEREST;
      case FixedHeader.CONTENT -> Kind.CCNX1_CONTENT;
      case FixedHeader.RETURN -> Kind.CCNX1_RETURN;
      default -> Kind.CCNX1_INFO;
    };
  }

  private void clear(byte[] array, int to) {
    bytes = array;
    end = to;
    kind = Kind.UNKNOWN;
    payloadType = Ccnx1Types.DATA;
    message.clear();
    name.clear();
    payload.clear();
    algorithm.clear();
    keyId.clear();
    publicKey.clear();
    certificate.clear();
    signature.clear();
  }

  /** It comes first, so that a packet which is cut or broken further on still has one. */
  private void readName() {
    if (field.over(bytes, bodyFrom + Element.HEADER_BYTES, end).next()
        && field.type == Ccnx1Types.NAME
        && field.holdsElements()) {
      name.mark(field);
    }
  }

  private boolean readHeaders(int from) {
    for (field.over(bytes, from, bodyFrom); field.next(); ) {
      if (field.type == Ccnx1Types.MESSAGE_HASH && !holdsHash(field)) {
        return false;
      }
    }
    return field.isAtEnd();
  }

  private @Nullable Reason readMessage() {
    seen = 0;
    for (field.inside(message); field.next(); ) {
      if (isRepeated(ONCE_IN_MESSAGE)
          || (field.type == Ccnx1Types.NAME && field.from != message.from + Element.HEADER_BYTES)) {
        return Reason.UNEXPECTED_ELEMENT;
      }
      boolean sound = true;
      switch (field.type) {
        case Ccnx1Types.NAME -> sound = name.isPresent();
        case Ccnx1Types.PAYLOAD -> payload.mark(field);
        case Ccnx1Types.KEY_ID_RESTRICTION, Ccnx1Types.HASH_RESTRICTION -> sound = holdsHash(field);
        case Ccnx1Types.PAYLOAD_TYPE -> {
          sound = field.length() == 1;
          payloadType = sound ? bytes[field.from] & 0xff : payloadType;
        }
        default -> {}
      }
      if (!sound) {
        return Reason.BAD_ENCODING;
      }
    }
    if ((seen & 1 << Ccnx1Types.NAME) == 0) {
      // What looked like one lies behind an empty message.
      name.clear();
    }
    if (!field.isAtEnd()) {
      return Reason.BAD_ENCODING;
    }
    return name.isPresent() || kind == Kind.CCNX1_CONTENT ? null : Reason.MISSING_ELEMENT;
  }

  private @Nullable Reason readValidation() {
    if (!outer.next()) {
      return Reason.BAD_ENCODING;
    }
    if (outer.type != Ccnx1Types.VALIDATION_ALGORITHM) {
      return outer.type == Ccnx1Types.VALIDATION_PAYLOAD
          ? Reason.MISSING_ELEMENT
          : Reason.UNEXPECTED_ELEMENT;
    }
    signedTo = outer.to;
    Reason broken = readAlgorithm();
    if (broken != null) {
      return broken;
    }
    if (!outer.next()) {
      return outer.isAtEnd() ? Reason.MISSING_ELEMENT : Reason.BAD_ENCODING;
    }
    signature.mark(outer);
    return outer.type == Ccnx1Types.VALIDATION_PAYLOAD && outer.isAtEnd()
        ? null
        : Reason.UNEXPECTED_ELEMENT;
  }

  private @Nullable Reason readAlgorithm() {
    for (field.inside(outer); field.next(); ) {
      // A vendor's element is the algorithm only where there is no other.
      boolean vacant = !algorithm.isPresent() || algorithm.type == Ccnx1Types.VENDOR;
      if (!vacant && !field.isFiller()) {
        return Reason.UNEXPECTED_ELEMENT;
      }
      if (vacant && field.type != Ccnx1Types.PAD) {
        algorithm.mark(field);
      }
    }
    if (!field.isAtEnd() || !algorithm.isPresent()) {
      return field.isAtEnd() ? Reason.MISSING_ELEMENT : Reason.BAD_ENCODING;
    }
    // What lies inside another algorithm is its own affair.
    return algorithm.type >= Ccnx1Types.CRC32C && algorithm.type <= Ccnx1Types.ECDSA_SECP384R1
        ? readLocators()
        : null;
  }

  private @Nullable Reason readLocators() {
    seen = 0;
    for (field.inside(algorithm); field.next(); ) {
      if (isRepeated(ONCE_IN_ALGORITHM)) {
        return Reason.UNEXPECTED_ELEMENT;
      }
      boolean sound = true;
      switch (field.type) {
        case Ccnx1Types.KEY_ID -> {
          sound = holdsHash(field);
          if (sound) {
            keyId.mark(inner);
          }
        }
        case Ccnx1Types.PUBLIC_KEY -> publicKey.mark(field);
        case Ccnx1Types.CERTIFICATE -> certificate.mark(field);
        case Ccnx1Types.KEY_LINK -> sound = field.holdsElements();
        default -> {}
      }
      if (!sound) {
        return Reason.BAD_ENCODING;
      }
    }
    return field.isAtEnd() ? null : Reason.BAD_ENCODING;
  }

  private boolean isRepeated(int once) {
    int bit = field.type < Integer.SIZE ? once & 1 << field.type : 0;
    boolean repeated = (seen & bit) != 0;
    seen |= bit;
    return repeated;
  }

  /**
   * Leaves the digest in {@link #inner}. Cefore before 0.12 writes a SHA-256 without its header.
   */
  private boolean holdsHash(Element holder) {
    if (holder.length() == Ccnx1Types.SHA256_BYTES) {
      inner.mark(holder);
      inner.type = Ccnx1Types.SHA256;
      return true;
    }
    return inner.inside(holder).next() && inner.isAtEnd() && Manifest.hasHashLength(inner);
  }
}
