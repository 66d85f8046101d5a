package io.sigsift.sign;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.sigsift.bytes.Bytes;
import io.sigsift.capture.Failures;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.keyfile.KeyFile;
import io.sigsift.keyfile.Pib;
import io.sigsift.ndn.packet.SignatureType;
import io.sigsift.option.Material;
import io.sigsift.trust.Anchor;
import io.sigsift.wire.Name;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Signs NDN packets. Names are URIs as ndn-cxx prints them, and one that is not throws {@link
 * IllegalArgumentException}. Immutable.
 */
public final class NdnSigner {
  /** The form of NotBefore and NotAfter. */
  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss").withZone(ZoneOffset.UTC);

  private static final long CERTIFICATE_FRESHNESS_MILLIS = 3_600_000;

  private final @Nullable SigningKey key;

  /** SignatureType and KeyLocator. */
  private final byte[] info;

  private final @Nullable Name locator;

  private NdnSigner(@Nullable SigningKey key, byte @Nullable [] element, @Nullable Name locator) {
    this.locator = locator;
    SignatureType type =
        key == null ? SignatureType.DIGEST : SignatureType.of(key.verificationKey().type());
    TlvWriter fields = new TlvWriter().addNumber(Types.SIGNATURE_TYPE, type.number());
    this.key = key;
    this.info = (element == null ? fields : fields.add(Types.KEY_LOCATOR, element)).toByteArray();
  }

  /** Returns a signer whose KeyLocator is this key name or certificate name. */
  public static NdnSigner of(SigningKey key, String locator) {
    return of(key, Name.parse(locator));
  }

  /**
   * Returns a signer whose KeyLocator is the name of the key's certificate in a file.
   *
   * @throws IOException naming the file, also if it holds no NDN certificate of this key
   */
  public static NdnSigner certified(SigningKey key, Path certificate) throws IOException {
    try {
      byte[] saved = Material.at(certificate).read();
      return among(key, Pib.isOne(saved) ? Pib.read(saved, certificate).certificates() : saved)
          .orElseThrow(() -> new IOException("not an NDN certificate of this key"));
    } catch (IOException e) {
      throw Failures.in(certificate, e);
    }
  }

  /**
   * The same with the certificate that the key was {@linkplain SigningKey#read read} with: that of
   * its SafeBag, or of the pib.db beside ndnsec's key files. Empty if there is none.
   *
   * @throws IOException if that certificate is damaged
   */
  public static Optional<NdnSigner> certified(SigningKey key) throws IOException {
    return key.certificates.length == 0 ? Optional.empty() : among(key, key.certificates);
  }

  private static Optional<NdnSigner> among(SigningKey key, byte[] certificates) throws IOException {
    for (Anchor anchor : KeyFile.parse(certificates, "", warning -> {})) {
      Bytes name = anchor.certificateName();
      if (name != null && anchor.key().equals(key.verificationKey())) {
        return Optional.of(of(key, Name.of(name.array())));
      }
    }
    return Optional.empty();
  }

  private static NdnSigner of(SigningKey key, Name locator) {
    return new NdnSigner(key, nameElement(locator), locator);
  }

  /**
   * Returns the signer's identity, if the default policy would not let it sign this name. A key
   * whose certificate is self-signed is taken for an anchor, which may sign any.
   */
  public Optional<String> identityBeside(String name) {
    Name identity = locator == null ? null : locator.identity();
    if (identity == null
        || requireNonNull(key).verificationKey().type() == KeyType.HMAC
        || identity.isPrefixOf(Name.parse(name))) {
      return Optional.empty();
    }
    int issuer = identity.size() + 2;
    boolean root =
        issuer < requireNonNull(locator).size() && locator.has(issuer, Name.parse("/self"), 0);
    return root ? Optional.empty() : Optional.of(identity.toString());
  }

  /** Returns {@code identity/KEY/key-id}, with the start of the key's digest as its id. */
  public static String keyName(String identity, SigningKey key) {
    return Name.parse(identity)
        .append(Name.parse("/KEY"))
        .append(Types.GENERIC, Arrays.copyOf(Hash.SHA256.of(key.publicKey()), 8))
        .toString();
  }

  /** Returns a signer whose KeyLocator is the key's digest. */
  public static NdnSigner byKeyDigest(SigningKey key) {
    return new NdnSigner(
        key, TlvWriter.element(Types.KEY_DIGEST, key.verificationKey().fingerprint()), null);
  }

  /** Returns the signer for DigestSha256, which has no key. */
  public static NdnSigner digest() {
    return new NdnSigner(null, null, null);
  }

  /** Returns a Data packet. */
  public byte[] data(String name, byte[] content) {
    return data(Name.parse(name), new byte[0], content, new byte[0]);
  }

  /**
   * Returns the Data {@code prefix/seg=segment}, with the last segment's number as FinalBlockId.
   */
  public byte[] segment(String prefix, long segment, long lastSegment, byte[] content) {
    byte[] last =
        TlvWriter.element(
            Types.FINAL_BLOCK_ID, TlvWriter.element(Types.SEGMENT, TlvWriter.number(lastSegment)));
    return data(
        Name.parse(prefix).append(Types.SEGMENT, TlvWriter.number(segment)),
        last,
        content,
        new byte[0]);
  }

  /**
   * Returns a certificate.
   *
   * @param name {@code IDENTITY/KEY/key-id/issuer-id/version}
   * @param publicKey a DER SubjectPublicKeyInfo
   */
  public byte[] certificate(String name, byte[] publicKey, Instant notBefore, Instant notAfter) {
    Name parsed = Name.parse(name);
    if (!parsed.hasKeyMarker(4)) {
      throw new IllegalArgumentException(
          "'" + name + "' is not of the form IDENTITY/KEY/key-id/issuer-id/version");
    }
    byte[] meta =
        new TlvWriter()
            .addNumber(Types.CONTENT_TYPE, Types.CONTENT_TYPE_KEY)
            .addNumber(Types.FRESHNESS_PERIOD, CERTIFICATE_FRESHNESS_MILLIS)
            .toByteArray();
    return data(
        parsed,
        meta,
        publicKey,
        TlvWriter.element(
            Types.VALIDITY_PERIOD,
            date(Types.NOT_BEFORE, notBefore),
            date(Types.NOT_AFTER, notAfter)));
  }

  /**
   * Returns an Interest signed the current way; its name gains the parameters digest, and loses any
   * that it had.
   */
  public byte[] interest(String name, byte[] parameters, InterestFields fields) {
    TlvWriter signatureInfo = new TlvWriter().addEncoded(info);
    if (fields.nonce != null) {
      signatureInfo.add(Types.SIGNATURE_NONCE, fields.nonce);
    }
    if (fields.time != null) {
      signatureInfo.addNumber(Types.SIGNATURE_TIME, fields.time.toEpochMilli());
    }
    if (fields.sequenceNumber != null) {
      signatureInfo.addNumber(Types.SIGNATURE_SEQ_NUM, fields.sequenceNumber);
    }
    Name prefix = Name.parse(name).without(Types.PARAMETERS_DIGEST);
    TlvWriter tail =
        new TlvWriter()
            .add(Types.APPLICATION_PARAMETERS, parameters)
            .add(Types.INTEREST_SIGNATURE_INFO, signatureInfo.toByteArray());
    byte[] signed =
        new TlvWriter().addEncoded(prefix.encoded()).addEncoded(tail.toByteArray()).toByteArray();
    byte[] digested = tail.add(Types.INTEREST_SIGNATURE_VALUE, sign(signed)).toByteArray();
    return wrapInterest(prefix.append(Types.PARAMETERS_DIGEST, Hash.SHA256.of(digested)), digested);
  }

  /**
   * Returns an Interest signed the older way, whose name ends with the parameters as a component.
   */
  public byte[] command(String name, byte[] parameters, Instant time, long nonce) {
    return command(Name.parse(name).append(Types.GENERIC, parameters).toString(), time, nonce);
  }

  /** Returns an Interest signed the older way, in four more name components. */
  public byte[] command(String name, Instant time, long nonce) {
    Name signed =
        Name.parse(name)
            .without(Types.PARAMETERS_DIGEST)
            .append(Types.GENERIC, TlvWriter.number(time.toEpochMilli()))
            .append(Types.GENERIC, TlvWriter.number(nonce))
            .append(Types.GENERIC, TlvWriter.element(Types.SIGNATURE_INFO, info));
    return wrapInterest(
        signed.append(
            Types.GENERIC, TlvWriter.element(Types.SIGNATURE_VALUE, sign(signed.encoded()))),
        new byte[0]);
  }

  private byte[] data(Name name, byte[] meta, byte[] content, byte[] moreInfo) {
    TlvWriter fields = new TlvWriter().addEncoded(nameElement(name));
    if (meta.length > 0) {
      fields.add(Types.META_INFO, meta);
    }
    byte[] signed =
        fields.add(Types.CONTENT, content).add(Types.SIGNATURE_INFO, info, moreInfo).toByteArray();
    return TlvWriter.element(
        Types.DATA, signed, TlvWriter.element(Types.SIGNATURE_VALUE, sign(signed)));
  }

  /** The forwarding nonce comes from the name, which already differs for every signed Interest. */
  private static byte[] wrapInterest(Name name, byte[] tail) {
    byte[] nonce = Arrays.copyOf(Hash.SHA256.of(name.encoded()), 4);
    return TlvWriter.element(
        Types.INTEREST, nameElement(name), TlvWriter.element(Types.NONCE, nonce), tail);
  }

  private byte[] sign(byte[] signedPortion) {
    return key == null ? Hash.SHA256.of(signedPortion) : key.sign(signedPortion);
  }

  private static byte[] nameElement(Name name) {
    return TlvWriter.element(Types.NAME, name.encoded());
  }

  private static byte[] date(int type, Instant time) {
    return TlvWriter.element(type, DATE.format(time).getBytes(US_ASCII));
  }
}
