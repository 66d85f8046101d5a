package io.sigsift.crypto.check;

import io.sigsift.crypto.key.Der;
import java.math.BigInteger;

/**
 * What a signature must look like before any engine sees it, since providers differ in leniency.
 */
public final class SignatureEncoding {

  private static final int ONE_LENGTH_BYTE = 0x81;

  private SignatureEncoding() {}

  /** Whether the key is of the scheme's type and the signature has that scheme's one encoding. */
  public static boolean isStrict(SignatureCheck check) {
    return check.key().type() == check.scheme.keyType() && check.scheme.isEncodingOf(check);
  }

  static boolean fillsModulus(SignatureCheck check) {
    return check.signatureLength == check.key().material.length;
  }

  static boolean isDerPair(SignatureCheck check) {
    return isDerPair(check.signature, check.signatureOffset, check.signatureLength);
  }

  /** Whether the range is exactly a DER SEQUENCE of two positive, minimal INTEGERs. */
  public static boolean isDerPair(byte[] bytes, int offset, int length) {
    if (length < 8 || bytes[offset] != Der.SEQUENCE) {
      return false;
    }
    int header = length - 2 < 0x80 ? 2 : 3;
    if ((header == 3 && ((bytes[offset + 1] & 0xff) != ONE_LENGTH_BYTE || length - 3 < 0x80))
        || (bytes[offset + header - 1] & 0xff) != length - header) {
      return false;
    }
    int end = offset + length;
    int second = afterPositiveInteger(bytes, offset + header, end);
    return second > 0 && afterPositiveInteger(bytes, second, end) == end;
  }

  /** Turns r and s at equal width, one after the other, into DER. */
  public static byte[] rawToDer(byte[] raw) {
    int width = raw.length / 2;
    return Der.encode(
        Der.SEQUENCE,
        Der.integer(new BigInteger(1, raw, 0, width)),
        Der.integer(new BigInteger(1, raw, width, width)));
  }

  private static int afterPositiveInteger(byte[] bytes, int at, int end) {
    if (end - at < 3 || bytes[at] != Der.INTEGER) {
      return -1;
    }
    int length = bytes[at + 1];
    if (length < 1 || length > end - at - 2 || bytes[at + 2] < 0) {
      return -1;
    }
    boolean paddedOrZero = bytes[at + 2] == 0 && (length == 1 || bytes[at + 3] >= 0);
    return paddedOrZero ? -1 : at + 2 + length;
  }
}
