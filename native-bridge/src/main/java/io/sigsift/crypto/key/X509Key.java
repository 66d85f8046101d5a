package io.sigsift.crypto.key;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.security.InvalidKeyException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;

/**
 * What is taken from an X.509 certificate (RFC 5280): its key and its end date. Nothing is
 * verified.
 *
 * @param subjectPublicKeyInfo the key, byte for byte as the certificate has it
 * @param notAfter the end of its validity
 */
public record X509Key(byte[] subjectPublicKeyInfo, Instant notAfter) {
  private static final int VERSION = 0xa0;
  private static final int UTC_TIME = 0x17;

  /** Reads a DER certificate. */
  public static X509Key parse(byte[] der) throws InvalidKeyException {
    Der body = new Der(der).enter(Der.SEQUENCE).enter(Der.SEQUENCE);
    if (body.peek() == VERSION) {
      body.enter(VERSION);
    }
    body.enter(Der.INTEGER); // serial number
    body.enter(Der.SEQUENCE); // signature algorithm
    body.enter(Der.SEQUENCE); // issuer
    Der validity = body.enter(Der.SEQUENCE);
    validity.enter(validity.peek()); // notBefore
    Instant notAfter = time(validity);
    body.enter(Der.SEQUENCE); // subject
    return new X509Key(body.element(), notAfter);
  }

  private static Instant time(Der validity) throws InvalidKeyException {
    int tag = validity.peek();
    String text = new String(validity.value(tag), US_ASCII);
    String century = tag != UTC_TIME ? "" : text.compareTo("50") < 0 ? "20" : "19";
    try {
      return OffsetDateTime.parse(century + text, DateTimeFormatter.ofPattern("uuuuMMddHHmmssX"))
          .toInstant();
    } catch (DateTimeParseException e) {
      throw new InvalidKeyException("the certificate has a broken date", e);
    }
  }
}
