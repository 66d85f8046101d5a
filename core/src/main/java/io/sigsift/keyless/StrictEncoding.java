package io.sigsift.keyless;

import io.sigsift.crypto.key.Der;
import io.sigsift.ledger.Limits;
import java.security.InvalidKeyException;
import java.util.List;

/**
 * Checks a certificate before the JDK decodes it. The JDK also takes BER, and needs seconds for a
 * deep nest of indefinite lengths.
 */
final class StrictEncoding {
  private static final int DEEPEST = 24;
  private static final int CONSTRUCTED = 0x20;
  private static final int BOOLEAN = 0x01;
  private static final int EXTENSIONS = 0xa3;

  /**
   * The arcs of X.509, PKIX and Netscape, whose extensions the JDK decodes. Others may hold any
   * bytes.
   */
  private static final List<String> DECODED_ARCS =
      List.of("551d", "2b0601050507", "6086480186f842");

  private StrictEncoding() {}

  static void require(byte[] certificate) throws InvalidKeyException {
    if (certificate.length > Limits.X509_BYTES) {
      throw new InvalidKeyException("it is larger than " + (Limits.X509_BYTES >> 10) + " KiB");
    }
    walk(new Der(certificate), 0);
    Der fields = new Der(certificate).enter(Der.SEQUENCE).enter(Der.SEQUENCE);
    while (fields.peek() >= 0) {
      int tag = fields.peek();
      Der field = fields.enter(tag);
      if (tag == EXTENSIONS) {
        walkExtensions(field.enter(Der.SEQUENCE));
      }
    }
  }

  private static void walkExtensions(Der extensions) throws InvalidKeyException {
    while (extensions.peek() >= 0) {
      Der extension = extensions.enter(Der.SEQUENCE);
      String oid = Algorithms.oid(extension);
      if (extension.peek() == BOOLEAN) {
        extension.enter(BOOLEAN);
      }
      Der value = extension.enter(Der.OCTET_STRING);
      if (DECODED_ARCS.stream().anyMatch(oid::startsWith)) {
        walk(value, 0);
      }
    }
  }

  private static void walk(Der elements, int depth) throws InvalidKeyException {
    if (depth > DEEPEST) {
      throw new InvalidKeyException("it is nested too deeply");
    }
    for (int tag = elements.peek(); tag >= 0; tag = elements.peek()) {
      Der inside = elements.enter(tag);
      if ((tag & CONSTRUCTED) != 0) {
        walk(inside, depth + 1);
      }
    }
  }
}
