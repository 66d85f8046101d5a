package io.sigsift.ndn.packet;

import static java.util.Objects.requireNonNull;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.bytes.BigEndian;
import io.sigsift.cache.Checker;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.wire.Name;
import io.sigsift.wire.NameUri;
import io.sigsift.wire.Span;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.Types;
import org.jspecify.annotations.Nullable;

/**
 * A decoded Data or Interest: offsets into the bytes as they arrived. One thread owns it, and it
 * holds until the next {@link #decode}.
 */
public final class NdnPacket {
  private static final int[] DATA_ORDER = {
    Types.META_INFO, Types.CONTENT, Types.SIGNATURE_INFO, Types.SIGNATURE_VALUE
  };
  private static final int[] INTEREST_ORDER = {
    Types.SELECTORS,
    Types.CAN_BE_PREFIX,
    Types.MUST_BE_FRESH,
    Types.FORWARDING_HINT,
    Types.NONCE,
    Types.INTEREST_LIFETIME,
    Types.HOP_LIMIT,
    Types.APPLICATION_PARAMETERS,
    Types.INTEREST_SIGNATURE_INFO,
    Types.INTEREST_SIGNATURE_VALUE
  };
  private static final int NONCE_BYTES = 4;

  /** Timestamp, nonce, SignatureInfo and SignatureValue. */
  private static final int COMMAND_COMPONENTS = 4;

  public byte[] bytes = {};
  public int end;
  public Kind kind = Kind.UNKNOWN;
  public final Span name = new Span();

  /** Content or ApplicationParameters. */
  public final Span payload = new Span();

  public final SignatureInfo info = new SignatureInfo();
  public final Span signatureInfo = new Span();
  public final Span signatureValue = new Span();
  public long contentType;
  public boolean hasNonce;

  /** Whether FreshnessPeriod is positive. */
  public boolean isFresh;

  /** The last parameters digest in the name, and how many there are. */
  public final Span parametersDigest = new Span();

  public int parametersDigests;

  /** Whether elements follow the signature value. */
  public boolean hasTrailer;

  /** Whether the components of a command Interest are missing or cannot be parsed. */
  public boolean hasBrokenCommand;

  private final int[] lastStarts = new int[COMMAND_COMPONENTS];
  private int components;

  /** For whoever judges the packet, so that it need allocate no cursor. */
  public final Tlv spare = new Tlv();

  private final Tlv outer = new Tlv();
  private final Tlv field = new Tlv();
  private final Tlv inner = new Tlv();
  private byte[] joined = {};

  /** Returns what breaks the encoding, if anything; the kind and name are set as far as they go. */
  public @Nullable Reason decode(byte[] bytes, int from, int to) {
    Reason broken = decodeName(bytes, from, to);
    if (broken != null) {
      return broken;
    }
    if (outer.length != to - outer.value) {
      return Reason.BAD_ENCODING;
    }
    int[] order = kind == Kind.NDN_DATA ? DATA_ORDER : INTEREST_ORDER;
    int next = 0;
    while (field.hasNext()) {
      if (!field.next()) {
        return Reason.BAD_ENCODING;
      }
      hasTrailer = signatureValue.isPresent();
      int place = next;
      while (place < order.length && order[place] != field.type) {
        place++;
      }
      if (place < order.length) {
        next = place + 1;
        broken = decodeField();
        if (broken != null) {
          return broken;
        }
      } else if (field.isCritical()) {
        return Reason.UNEXPECTED_ELEMENT;
      } else if (field.type == Types.INTEREST_SIGNATURE_INFO
          && !signatureInfo.isPresent()
          && kind != Kind.NDN_DATA) {
        return Reason.UNEXPECTED_ELEMENT;
      }
    }
    if (kind == Kind.NDN_DATA) {
      return info.hasType && signatureValue.isPresent() ? null : Reason.MISSING_ELEMENT;
    }
    if (components == 0) {
      return Reason.BAD_ENCODING;
    }
    if (!signatureInfo.isPresent() && !signatureValue.isPresent()) {
      decodeCommand();
    }
    return null;
  }

  /** Decodes as far as the name, which is enough to describe a packet that is cut short. */
  public @Nullable Reason decodeName(byte[] bytes, int from, int to) {
    clear(bytes, to);
    if (!outer.over(bytes, from, to).header()
        || (outer.type != Types.DATA && outer.type != Types.INTEREST)) {
      return Reason.NOT_A_PACKET;
    }
    kind = outer.type == Types.DATA ? Kind.NDN_DATA : Kind.NDN_INTEREST;
    if (!field.inside(outer).next()) {
      return outer.length == 0 ? Reason.MISSING_ELEMENT : Reason.BAD_ENCODING;
    }
    if (field.type != Types.NAME) {
      return Reason.MISSING_ELEMENT;
    }
    for (inner.inside(field); inner.hasNext(); ) {
      if (!inner.next() || !NameUri.isComponent(inner)) {
        return Reason.BAD_ENCODING;
      }
      lastStarts[components++ % COMMAND_COMPONENTS] = inner.start;
      if (inner.type == Types.PARAMETERS_DIGEST) {
        parametersDigest.set(inner);
        parametersDigests++;
      }
    }
    name.set(field);
    return null;
  }

  public boolean isSigned() {
    return signatureInfo.isPresent() || signatureValue.isPresent();
  }

  public Name wholeName() {
    return Name.of(bytes, name.value, name.end);
  }

  /** Whether it is signed in a way that takes a key, and says which. */
  public boolean namesAKey() {
    SignatureType type = info.type();
    return type != null && type.scheme() != null && info.locator.isPresent();
  }

  /** Verifies a packet that {@link #namesAKey}, at once. */
  public boolean isSignedBy(VerificationKey key, Checker checker) {
    return checker.check(checkUnder(key)) == Outcome.MATCH;
  }

  /** The question behind {@link #isSignedBy}. */
  public SignatureCheck checkUnder(VerificationKey key) {
    Scheme scheme = requireNonNull(requireNonNull(info.type()).scheme());
    return describeTo(new SignatureCheck()).under(key, scheme, Hash.SHA256);
  }

  /**
   * The name that policies see: without a parameters digest, or a command's last two components.
   */
  public int policyNameEnd() {
    return kind == Kind.NDN_DATA ? name.end : startOfComponent(kind == Kind.NDN_COMMAND ? 2 : 1);
  }

  /** The signed portion as pairs of start and end. */
  public int[] signedRanges() {
    return switch (kind) {
      case NDN_DATA -> new int[] {name.start, signatureValue.start};
      case NDN_COMMAND -> new int[] {name.value, startOfComponent(1)};
      default -> new int[] {name.value, startOfComponent(1), payload.start, signatureValue.start};
    };
  }

  /** Points a check at the signed portion and the signature. */
  public SignatureCheck describeTo(SignatureCheck check) {
    check.signature(bytes, signatureValue.value, signatureValue.length());
    if (kind == Kind.NDN_DATA) {
      return check.message(bytes, name.start, signatureValue.start - name.start);
    }
    int head = startOfComponent(1) - name.value;
    if (kind == Kind.NDN_COMMAND) {
      return check.message(bytes, name.value, head);
    }
    int tail = signatureValue.start - payload.start;
    if (joined.length < head + tail || joined.length > 16 * (head + tail)) {
      joined = new byte[2 * (head + tail)];
    }
    System.arraycopy(bytes, name.value, joined, 0, head);
    System.arraycopy(bytes, payload.start, joined, head, tail);
    return check.message(joined, 0, head + tail);
  }

  /** The value of an element that holds a NonNegativeInteger. */
  public long number(Span span) {
    return BigEndian.number(bytes, span.value, span.end);
  }

  private @Nullable Reason decodeField() {
    boolean wellFormed = true;
    switch ((int) field.type) {
      case Types.CONTENT, Types.APPLICATION_PARAMETERS -> payload.set(field);
      case Types.SIGNATURE_VALUE, Types.INTEREST_SIGNATURE_VALUE -> signatureValue.set(field);
      case Types.SIGNATURE_INFO, Types.INTEREST_SIGNATURE_INFO -> {
        signatureInfo.set(field);
        return info.decode(field);
      }
      case Types.META_INFO -> wellFormed = decodeMetaInfo();
      case Types.CAN_BE_PREFIX, Types.MUST_BE_FRESH -> wellFormed = field.length == 0;
      case Types.NONCE -> {
        hasNonce = true;
        wellFormed = field.length == NONCE_BYTES;
      }
      case Types.INTEREST_LIFETIME -> wellFormed = field.isNumber();
      case Types.HOP_LIMIT -> wellFormed = field.length == 1;
      default -> {
        for (inner.inside(field); wellFormed && inner.hasNext(); ) {
          wellFormed = inner.next();
        }
      }
    }
    return wellFormed ? null : Reason.BAD_ENCODING;
  }

  /** After its three known fields MetaInfo may hold anything. */
  private boolean decodeMetaInfo() {
    long known = Types.CONTENT_TYPE;
    for (inner.inside(field); inner.hasNext(); ) {
      if (!inner.next()) {
        return false;
      }
      if (inner.type >= known && inner.type <= Types.FRESHNESS_PERIOD) {
        if (!inner.isNumber()) {
          return false;
        }
        contentType = inner.type == Types.CONTENT_TYPE ? inner.number() : contentType;
        isFresh = inner.type == Types.FRESHNESS_PERIOD && inner.number() > 0;
        known = inner.type + 1;
      } else {
        known = Long.MAX_VALUE;
      }
    }
    return true;
  }

  /**
   * The older form has no marker: its last two components hold exactly the signature's elements.
   */
  private void decodeCommand() {
    if (components < 2
        || !holdsExactly(1, Types.SIGNATURE_VALUE)
        || !holdsExactly(2, Types.SIGNATURE_INFO)) {
      return;
    }
    kind = Kind.NDN_COMMAND;
    signatureInfo.set(inner);
    if (info.decode(inner) != null) {
      info.clear();
    }
    holdsExactly(1, Types.SIGNATURE_VALUE);
    signatureValue.set(inner);
    // Only the timestamp component counts for freshness; the nonce is a mere random number.
    info.nonce.clear();
    info.sequenceNumber.clear();
    info.time.clear();
    hasBrokenCommand =
        components < COMMAND_COMPONENTS
            || !field.over(bytes, startOfComponent(COMMAND_COMPONENTS), name.end).next()
            || !field.isNumber();
    if (!hasBrokenCommand) {
      info.time.set(field);
    }
  }

  private boolean holdsExactly(int fromEnd, int type) {
    return field.over(bytes, startOfComponent(fromEnd), name.end).next()
        && field.type == Types.GENERIC
        && inner.inside(field).next()
        && inner.type == type
        && !inner.hasNext();
  }

  private int startOfComponent(int fromEnd) {
    return lastStarts[(components - fromEnd) % COMMAND_COMPONENTS];
  }

  private void clear(byte[] newBytes, int to) {
    bytes = newBytes;
    end = to;
    kind = Kind.UNKNOWN;
    name.clear();
    payload.clear();
    info.clear();
    signatureInfo.clear();
    signatureValue.clear();
    parametersDigest.clear();
    parametersDigests = 0;
    components = 0;
    contentType = 0;
    hasNonce = false;
    isFresh = false;
    hasTrailer = false;
    hasBrokenCommand = false;
  }
}
