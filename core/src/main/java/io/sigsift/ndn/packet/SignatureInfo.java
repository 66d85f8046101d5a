package io.sigsift.ndn.packet;

import io.sigsift.Reason;
import io.sigsift.wire.NameUri;
import io.sigsift.wire.Span;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.Types;
import org.jspecify.annotations.Nullable;

/** A decoded SignatureInfo or InterestSignatureInfo. Reused with its {@link NdnPacket}. */
public final class SignatureInfo {
  public boolean hasType;
  public long typeNumber;

  /** The Name or KeyDigest inside the KeyLocator. */
  public final Span locator = new Span();

  public boolean locatorIsDigest;
  public final Span nonce = new Span();
  public final Span time = new Span();
  public final Span sequenceNumber = new Span();
  public final Span validity = new Span();

  private final Tlv field = new Tlv();
  private final Tlv inner = new Tlv();
  private final Tlv component = new Tlv();

  /** The signature type, or null if it is not one that is implemented. */
  public @Nullable SignatureType type() {
    return hasType ? SignatureType.of(typeNumber) : null;
  }

  void clear() {
    hasType = false;
    typeNumber = -1;
    locator.clear();
    nonce.clear();
    time.clear();
    sequenceNumber.clear();
    validity.clear();
  }

  /**
   * Returns what breaks the encoding, if anything. Like ndn-cxx it takes the replay fields in any
   * order: skipping a misplaced nonce would let its replay through.
   */
  @Nullable Reason decode(Tlv element) {
    boolean first = true;
    boolean hasLocator = false;
    for (field.inside(element); field.hasNext(); first = false) {
      if (!field.next()) {
        return Reason.BAD_ENCODING;
      }
      boolean wellFormed = true;
      if (field.type == Types.SIGNATURE_TYPE && !hasType && !hasLocator) {
        hasType = true;
        wellFormed = field.isNumber();
        typeNumber = wellFormed ? field.number() : -1;
      } else if (field.type == Types.KEY_LOCATOR && !hasLocator && (hasType || first)) {
        hasLocator = true;
        wellFormed = decodeLocator();
      } else if (field.type == Types.SIGNATURE_NONCE && !nonce.isPresent()) {
        nonce.set(field);
        wellFormed = field.length > 0;
      } else if (field.type == Types.SIGNATURE_TIME && !time.isPresent()) {
        time.set(field);
        wellFormed = field.isNumber();
      } else if (field.type == Types.SIGNATURE_SEQ_NUM && !sequenceNumber.isPresent()) {
        sequenceNumber.set(field);
        wellFormed = field.isNumber();
      } else if (field.type == Types.VALIDITY_PERIOD && !validity.isPresent()) {
        validity.set(field);
      } else if (field.isCritical()) {
        return Reason.UNEXPECTED_ELEMENT;
      }
      if (!wellFormed) {
        return Reason.BAD_ENCODING;
      }
    }
    return null;
  }

  private boolean decodeLocator() {
    for (inner.inside(field); inner.hasNext(); ) {
      if (!inner.next()) {
        return false;
      }
      if (!locator.isPresent() && (inner.type == Types.NAME || inner.type == Types.KEY_DIGEST)) {
        locatorIsDigest = inner.type == Types.KEY_DIGEST;
        for (component.inside(inner); !locatorIsDigest && component.hasNext(); ) {
          if (!component.next() || !NameUri.isComponent(component)) {
            return false;
          }
        }
        locator.set(inner);
      } else if (inner.isCritical()) {
        return false;
      }
    }
    return true;
  }
}
