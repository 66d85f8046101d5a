package io.sigsift.ccnx;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.bytes.BigEndian;
import io.sigsift.crypto.key.X509Key;
import java.security.InvalidKeyException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A decoded ContentObject or Interest: offsets into the bytes as they arrived. One thread owns it,
 * and it holds until the next {@link #decode}.
 */
public final class CcnxMessage {
  private static final int TYPE_BYTES = 3;

  /** Where one value lies in the message. */
  public static final class Range {
    /** Where it starts, or -1 if the message has none. */
    public int from = -1;

    public int to;

    public boolean isPresent() {
      return from >= 0;
    }

    public int length() {
      return to - from;
    }

    void set(int start, int end) {
      from = start;
      to = end;
    }
  }

  public byte[] bytes = {};
  public Kind kind = Kind.UNKNOWN;

  /** The components, without the Name element around them. */
  public final Range name = new Range();

  public final Range digestAlgorithm = new Range();
  public final Range witness = new Range();
  public final Range signatureBits = new Range();

  /** From the start of Name to the end of Content. */
  public final Range signed = new Range();

  public final Range publisher = new Range();

  /** A SubjectPublicKeyInfo in the key locator. */
  public final Range key = new Range();

  /** An X.509 certificate in the key locator. */
  public final Range certificate = new Range();

  public final Range finalBlock = new Range();
  public final Range content = new Range();
  public boolean isKeyObject;

  private final Range[] ranges = {
    name,
    digestAlgorithm,
    witness,
    signatureBits,
    signed,
    publisher,
    key,
    certificate,
    finalBlock,
    content
  };
  private final Ccnb in = new Ccnb();
  private boolean lacksElement;

  /** Returns what breaks the encoding, if anything; the kind and name are set as far as they go. */
  public @Nullable Reason decode(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    for (Range range : ranges) {
      range.from = -1;
    }
    isKeyObject = false;
    lacksElement = false;
    in.over(bytes, from, to);
    kind =
        in.open(Tags.CONTENT_OBJECT)
            ? Kind.CCNX_CONTENT
            : in.open(Tags.INTEREST) ? Kind.CCNX_INTEREST : Kind.UNKNOWN;
    if (kind == Kind.UNKNOWN) {
      return Reason.NOT_A_PACKET;
    }
    if (kind == Kind.CCNX_CONTENT) {
      decodeObject();
    } else {
      decodeInterest();
    }
    in.close();
    return lacksElement
        ? Reason.MISSING_ELEMENT
        : in.isBroken() || in.position != to ? Reason.BAD_ENCODING : null;
  }

  public byte[] copy(Range range) {
    return Arrays.copyOfRange(bytes, range.from, range.to);
  }

  /** The encoded key that the locator carries, if it has one that can be found. */
  public byte @Nullable [] embeddedKey() {
    try {
      return key.isPresent()
          ? copy(key)
          : certificate.isPresent()
              ? X509Key.parse(copy(certificate)).subjectPublicKeyInfo()
              : null;
    } catch (InvalidKeyException e) {
      return null;
    }
  }

  private void decodeObject() {
    require(in.open(Tags.SIGNATURE));
    leaf(Tags.DIGEST_ALGORITHM, Ccnb.UDATA, digestAlgorithm);
    leaf(Tags.WITNESS, Ccnb.BLOB, witness);
    require(leaf(Tags.SIGNATURE_BITS, Ccnb.BLOB, signatureBits));
    in.close();
    int start = in.position;
    decodeName(true);
    require(in.open(Tags.SIGNED_INFO));
    require(leaf(Tags.PUBLISHER_KEY_DIGEST, Ccnb.BLOB, publisher));
    require(in.leaf(Tags.TIMESTAMP, Ccnb.BLOB));
    if (in.leaf(Tags.TYPE, Ccnb.BLOB)) {
      isKeyObject = BigEndian.number(bytes, in.valueFrom, in.valueTo) == Tags.TYPE_KEY;
      if (in.valueTo - in.valueFrom != TYPE_BYTES) {
        in.fail();
      }
    }
    count(Tags.FRESHNESS_SECONDS);
    leaf(Tags.FINAL_BLOCK_ID, Ccnb.BLOB, finalBlock);
    if (in.open(Tags.KEY_LOCATOR)) {
      decodeLocator();
    }
    in.skip(Tags.EXT_OPT);
    in.close();
    require(leaf(Tags.CONTENT, Ccnb.BLOB, content));
    signed.set(start, in.position);
  }

  private void decodeLocator() {
    if (in.open(Tags.KEY_NAME)) {
      decodeName(false);
      skipPublisher();
      in.close();
    } else {
      require(leaf(Tags.KEY, Ccnb.BLOB, key) || leaf(Tags.CERTIFICATE, Ccnb.BLOB, certificate));
    }
    in.close();
  }

  private void decodeInterest() {
    decodeName(true);
    count(Tags.MIN_SUFFIX_COMPONENTS);
    count(Tags.MAX_SUFFIX_COMPONENTS);
    skipPublisher();
    in.skip(Tags.EXCLUDE);
    count(Tags.CHILD_SELECTOR);
    count(Tags.ANSWER_ORIGIN_KIND);
    count(Tags.SCOPE);
    in.leaf(Tags.INTEREST_LIFETIME, Ccnb.BLOB);
    in.leaf(Tags.NONCE, Ccnb.BLOB);
    count(Tags.FACE_ID);
  }

  private void decodeName(boolean own) {
    require(in.open(Tags.NAME));
    int start = in.position;
    int end = start;
    while (in.leaf(Tags.COMPONENT, Ccnb.BLOB)) {
      end = in.position;
    }
    in.close();
    if (own && !in.isBroken()) {
      name.set(start, end);
    }
  }

  private void skipPublisher() {
    int tag = Tags.PUBLISHER_KEY_DIGEST;
    while (tag <= Tags.PUBLISHER_ISSUER_CERTIFICATE_DIGEST && !in.leaf(tag, Ccnb.BLOB)) {
      tag++;
    }
  }

  /** An optional decimal number. */
  private void count(int tag) {
    if (in.leaf(tag, Ccnb.UDATA)) {
      for (int at = in.valueFrom; at < in.valueTo; at++) {
        if (bytes[at] < '0' || bytes[at] > '9') {
          in.fail();
        }
      }
    }
  }

  private boolean leaf(int tag, int valueType, Range range) {
    boolean found = in.leaf(tag, valueType);
    if (found) {
      range.set(in.valueFrom, in.valueTo);
    }
    return found;
  }

  private void require(boolean found) {
    if (!found) {
      lacksElement |= !in.isBroken();
      in.fail();
    }
  }
}
