package io.sigsift.sigstore;

import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import io.sigsift.keyless.Signatures;
import io.sigsift.keyless.X509;
import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.security.InvalidKeyException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The signed certificate timestamps in a certificate (RFC 6962, sections 3.2 and 3.3). */
final class Transparency {
  private static final byte[] EXTENSION = Der.oid("2b06010401d679020402");
  private static final int EXTENSIONS = 0xa3;
  private static final int LOG_ID_BYTES = 32;
  private static final short PRECERTIFICATE_ENTRY = 1;

  private Transparency() {}

  /** Returns a log that has vouched for the certificate in its own time. One is enough. */
  static Log verify(X509 leaf, X509 issuer, List<Log> logs, Signatures signatures) throws Refusal {
    String fault = "the certificate has no timestamp of a log that the root lists";
    try {
      Der extension = leaf.extension(X509.TRANSPARENCY);
      ByteBuffer list =
          extension == null
              ? ByteBuffer.allocate(0)
              : ByteBuffer.wrap(string(ByteBuffer.wrap(extension.value(Der.OCTET_STRING))));
      while (list.hasRemaining()) {
        ByteBuffer stamp = ByteBuffer.wrap(string(list));
        if (stamp.get() != 0) {
          // Only version 1 has a known layout.
          continue;
        }
        byte[] id = new byte[LOG_ID_BYTES];
        long millis = stamp.get(id).getLong();
        byte[] extensions = string(stamp);
        // The algorithm that it names is not signed, so the root's word on the log counts.
        stamp.getShort();
        byte[] signature = string(stamp);
        for (Log log : logs) {
          if (Arrays.equals(log.id(), id)) {
            fault =
                whyNot(
                    log,
                    millis,
                    signedBytes(leaf, issuer, millis, extensions),
                    signature,
                    signatures);
            if (fault == null) {
              return log;
            }
          }
        }
      }
    } catch (InvalidKeyException | BufferUnderflowException e) {
      fault = "the certificate's timestamps cannot be read";
    }
    throw new Refusal(Reason.BAD_TRANSPARENCY_TIMESTAMP, requireNonNull(fault));
  }

  private static @Nullable String whyNot(
      Log log, long millis, byte[] signed, byte[] signature, Signatures signatures) {
    if (signatures.distrusts(log.key())) {
      return "the log's key is distrusted";
    }
    if (!log.period().holds(millis)) {
      return "the timestamp lies outside the log's validFor";
    }
    return log.signed(signed, signature, signatures) ? null : "the log's signature does not match";
  }

  private static byte[] signedBytes(X509 leaf, X509 issuer, long millis, byte[] extensions)
      throws InvalidKeyException {
    byte[] before = precertificateOf(leaf);
    return ByteBuffer.allocate(
            2 + Long.BYTES + 2 + Hash.SHA256.length() + 3 + before.length + 2 + extensions.length)
        .putShort((short) 0)
        .putLong(millis)
        .putShort(PRECERTIFICATE_ENTRY)
        .put(Hash.SHA256.of(issuer.keyInfo()))
        .put((byte) (before.length >> Short.SIZE))
        .putShort((short) before.length)
        .put(before)
        .putShort((short) extensions.length)
        .put(extensions)
        .array();
  }

  /** The TBSCertificate as the log saw it, without the timestamps. */
  private static byte[] precertificateOf(X509 leaf) throws InvalidKeyException {
    ByteArrayOutputStream fields = new ByteArrayOutputStream();
    for (Der signed = new Der(leaf.signedBytes()).enter(Der.SEQUENCE); signed.peek() >= 0; ) {
      if (signed.peek() != EXTENSIONS) {
        fields.writeBytes(signed.element());
        continue;
      }
      ByteArrayOutputStream kept = new ByteArrayOutputStream();
      for (Der all = signed.enter(EXTENSIONS).enter(Der.SEQUENCE); all.peek() >= 0; ) {
        byte[] extension = all.element();
        if (!Arrays.equals(new Der(extension).enter(Der.SEQUENCE).element(), EXTENSION)) {
          kept.writeBytes(extension);
        }
      }
      fields.writeBytes(Der.encode(EXTENSIONS, Der.encode(Der.SEQUENCE, kept.toByteArray())));
    }
    return Der.encode(Der.SEQUENCE, fields.toByteArray());
  }

  /** Bytes behind two of length. */
  private static byte[] string(ByteBuffer in) {
    byte[] bytes = new byte[in.getChar()];
    in.get(bytes);
    return bytes;
  }
}
