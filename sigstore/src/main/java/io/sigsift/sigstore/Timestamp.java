package io.sigsift.sigstore;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import io.sigsift.keyless.Algorithms;
import io.sigsift.keyless.Signatures;
import io.sigsift.keyless.X509;
import java.io.IOException;
import java.math.BigInteger;
import java.security.InvalidKeyException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A TimeStampResp of RFC 3161, whose token is CMS SignedData (RFC 5652). Its own certificates count
 * for nothing: the signer must be in the trusted root.
 */
final class Timestamp {
  private static final String SIGNED_DATA = "2a864886f70d010702";
  private static final String TST_INFO = "2a864886f70d0109100104";
  private static final String CONTENT_TYPE = "2a864886f70d010903";
  private static final String MESSAGE_DIGEST = "2a864886f70d010904";
  private static final int SET = 0x31;
  private static final int GENERALIZED_TIME = 0x18;
  private static final int FIRST_TAGGED = 0xa0;
  private static final int CONSTRUCTED = 0x20;
  private static final int DEEPEST = 32;
  private static final Pattern TIME =
      Pattern.compile("(\\d{4})(\\d\\d)(\\d\\d)(\\d\\d)(\\d\\d)(\\d\\d)(\\.\\d{1,9})?Z");

  private final byte[] info;
  private final Hash imprintHash;
  private final byte[] imprint;
  private final long millis;
  private final byte[] signer;
  private final Hash infoHash;
  private final byte[] attributes;
  private final Signatures.Algorithm algorithm;
  private final byte[] signature;

  private Timestamp(Der signedData) throws InvalidKeyException {
    signedData.enter(Der.INTEGER);
    signedData.enter(SET);
    Der content = signedData.enter(Der.SEQUENCE);
    expect(Algorithms.oid(content).equals(TST_INFO), "it holds no TSTInfo");
    info = content.enter(FIRST_TAGGED).value(Der.OCTET_STRING);
    Der fields = new Der(info).enter(Der.SEQUENCE);
    fields.enter(Der.INTEGER);
    fields.enter(Der.OID);
    Der messageImprint = fields.enter(Der.SEQUENCE);
    imprintHash = known(Algorithms.ofDigest(messageImprint.enter(Der.SEQUENCE)));
    imprint = messageImprint.value(Der.OCTET_STRING);
    fields.enter(Der.INTEGER);
    millis = timeOf(new String(fields.value(GENERALIZED_TIME), US_ASCII));
    // Certificates and revocation lists.
    while (signedData.peek() == FIRST_TAGGED || signedData.peek() == FIRST_TAGGED + 1) {
      signedData.enter(signedData.peek());
    }
    Der signers = signedData.enter(SET);
    signedData.finish();
    Der signerInfo = signers.enter(Der.SEQUENCE);
    signers.finish();
    signerInfo.enter(Der.INTEGER);
    signer = signerInfo.element();
    infoHash = known(Algorithms.ofDigest(signerInfo.enter(Der.SEQUENCE)));
    attributes = Der.encode(SET, signerInfo.value(FIRST_TAGGED));
    algorithm = known(Algorithms.ofSignature(signerInfo.enter(Der.SEQUENCE), infoHash));
    signature = signerInfo.value(Der.OCTET_STRING);
  }

  static Timestamp read(byte[] response) throws IOException {
    try {
      walk(new Der(response), 0);
      Der whole = new Der(response);
      Der parts = whole.enter(Der.SEQUENCE);
      whole.finish();
      expect(
          parts.enter(Der.SEQUENCE).unsigned().compareTo(BigInteger.ONE) <= 0,
          "it was not granted");
      Der token = parts.enter(Der.SEQUENCE);
      expect(Algorithms.oid(token).equals(SIGNED_DATA), "it holds no SignedData");
      return new Timestamp(token.enter(FIRST_TAGGED).enter(Der.SEQUENCE));
    } catch (InvalidKeyException | DateTimeException e) {
      throw new IOException("a timestamp cannot be read: " + e.getMessage(), e);
    }
  }

  long millis() {
    return millis;
  }

  /** Returns the authority that has stamped these bytes. */
  Authority verify(byte[] stamped, List<Authority> authorities, Signatures signatures)
      throws Refusal {
    require(
        Arrays.equals(imprint, imprintHash.of(stamped)), "it is not over the envelope's signature");
    require(attributesHold(), "its time or imprint is not what its authority signed");
    Refusal closest =
        new Refusal(Reason.BAD_TIMESTAMP, "no timestamp authority of the root signed it");
    for (Authority authority : authorities) {
      X509 certificate = authority.chain().get(0);
      if (certificate.isNamedBy(signer)
          && signatures.matches(certificate.key(), algorithm, attributes, signature)) {
        Refusal fault = authority.whyNot(0, List.of(millis), signatures);
        if (fault == null) {
          return authority;
        }
        closest =
            fault.reason == Reason.DISTRUSTED
                ? fault
                : new Refusal(Reason.BAD_TIMESTAMP, String.valueOf(fault.getMessage()));
      }
    }
    throw closest;
  }

  /** Whether they say, once each, that the content is a TSTInfo and is this one. */
  private boolean attributesHold() {
    try {
      List<byte[]> types = new ArrayList<>();
      List<byte[]> digests = new ArrayList<>();
      for (Der all = new Der(attributes).enter(SET); all.peek() >= 0; ) {
        Der attribute = all.enter(Der.SEQUENCE);
        String oid = Algorithms.oid(attribute);
        if (oid.equals(CONTENT_TYPE) || oid.equals(MESSAGE_DIGEST)) {
          (oid.equals(CONTENT_TYPE) ? types : digests).add(attribute.value(SET));
        }
      }
      return types.size() == 1
          && Arrays.equals(types.get(0), Der.oid(TST_INFO))
          && digests.size() == 1
          && Arrays.equals(digests.get(0), Der.encode(Der.OCTET_STRING, infoHash.of(info)));
    } catch (InvalidKeyException e) {
      return false;
    }
  }

  /** Even the parts that nobody reads must be DER. */
  private static void walk(Der elements, int depth) throws InvalidKeyException {
    expect(depth < DEEPEST, "it is nested too deeply");
    for (int tag = elements.peek(); tag >= 0; tag = elements.peek()) {
      // A tag of 31 would go on in further bytes.
      expect(tag != 0 && (tag & 0x1f) != 0x1f, "it has a tag that CMS does not use");
      Der inside = elements.enter(tag);
      if ((tag & CONSTRUCTED) != 0) {
        walk(inside, depth + 1);
      }
    }
  }

  private static long timeOf(String text) throws InvalidKeyException {
    Matcher parts = TIME.matcher(text);
    expect(parts.matches(), "its time is broken");
    return Instant.parse(parts.replaceFirst("$1-$2-$3T$4:$5:$6$7Z")).toEpochMilli();
  }

  private static <T> T known(@Nullable T algorithm) throws InvalidKeyException {
    expect(algorithm != null, "its digest or signature algorithm is not implemented");
    return requireNonNull(algorithm);
  }

  private static void expect(boolean holds, String otherwise) throws InvalidKeyException {
    if (!holds) {
      throw new InvalidKeyException(otherwise);
    }
  }

  private static void require(boolean holds, String otherwise) throws Refusal {
    Refusal.unless(holds, Reason.BAD_TIMESTAMP, otherwise);
  }
}
