package io.sigsift;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.capture.Armour;
import io.sigsift.explain.KeyTree;
import io.sigsift.format.Format;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.Handles;
import java.time.Instant;
import java.util.Optional;

/**
 * Where a key was found: in an NDN certificate, a CCNx key object or a CCNx key locator. Immutable.
 */
public final class CertificateEntry {
  private final Certificate certificate;
  private final Format format;

  CertificateEntry(KeyTree.Filed filed) {
    this.certificate = filed.certificate();
    this.format = filed.format();
  }

  /** Returns its name, if it is an NDN certificate. */
  public Optional<String> name() {
    return Optional.ofNullable(certificate.name()).map(Handles::print);
  }

  /** Returns the input in which it was first seen. */
  public String input() {
    return certificate.seen().input();
  }

  /** Returns its frame or position there. */
  public long frame() {
    return certificate.seen().frame();
  }

  /** Returns whether its dates include this time. One without dates is always valid. */
  public boolean isValidAt(Instant time) {
    return certificate.notBefore() <= time.toEpochMilli()
        && time.toEpochMilli() <= certificate.notAfter();
  }

  /** Returns the end of its validity, if it has one that can be read. */
  public Optional<Instant> notAfter() {
    return Optional.of(certificate.notAfter())
        .filter(millis -> millis != Long.MAX_VALUE && millis != Long.MIN_VALUE)
        .map(Instant::ofEpochMilli);
  }

  /** Returns what to save, so that {@code --certs} or {@code --trust} reads it. */
  public byte[] fileBytes() {
    return saved().bytes().clone();
  }

  /** Returns the usual ending of such a file's name, such as {@code .ndncert}. */
  public String fileSuffix() {
    return saved().suffix();
  }

  /** Returns its dates, and where it was seen. */
  @Override
  public String toString() {
    return (certificate.packet().length == 0
            ? "in a key locator"
            : "valid " + KeyTree.validity(certificate))
        + ", from "
        + certificate.seen();
  }

  private Format.Saved saved() {
    return certificate.packet().length == 0
        ? new Format.Saved(
            ".pem", Armour.write("PUBLIC KEY", certificate.key().encoded()).getBytes(US_ASCII))
        : format.save(certificate.packet());
  }
}
