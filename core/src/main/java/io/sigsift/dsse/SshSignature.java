package io.sigsift.dsse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.SshWire;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.json.Base64Text;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.InvalidKeyException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An armoured SSH signature (OpenSSH's PROTOCOL.sshsig), which gittuf puts in {@code sig}.
 *
 * @param key the key that it claims, for which nothing vouches
 * @param namespace what it was made for
 * @param signedStart what the key signs before the message's digest
 * @param messageHash the hash of that digest
 * @param scheme how the key signs
 * @param hash the hash that goes with the scheme
 * @param value the signature as the engine takes it
 */
record SshSignature(
    VerificationKey key,
    String namespace,
    byte[] signedStart,
    Hash messageHash,
    Scheme scheme,
    Hash hash,
    byte[] value) {
  /**
   * The one namespace that counts. A signature that was made for another must not pass for an
   * envelope's.
   */
  static final String GIT = "git";

  private static final String BEGIN = "-----BEGIN SSH SIGNATURE-----";
  private static final String END = "-----END SSH SIGNATURE-----";
  private static final byte[] MAGIC = "SSHSIG".getBytes(US_ASCII);
  private static final byte[] MAGIC_AND_VERSION = "SSHSIG\0\0\0\1".getBytes(US_ASCII);

  /** Null if the bytes are none, or a broken one. */
  static @Nullable SshSignature parse(byte[] signature) {
    String text =
        signature.length > 0 && signature[0] == '-'
            ? new String(signature, ISO_8859_1).stripTrailing()
            : "";
    if (!text.startsWith(BEGIN) || !text.substring(BEGIN.length()).endsWith(END)) {
      return null;
    }
    byte[] blob = Base64Text.decode(text.substring(BEGIN.length(), text.length() - END.length()));
    try {
      return blob == null || !Bytes.wrap(blob).startsWith(Bytes.wrap(MAGIC_AND_VERSION))
          ? null
          : read(new SshWire(blob, MAGIC_AND_VERSION.length));
    } catch (InvalidKeyException e) {
      return null;
    }
  }

  /** What the key signs, given the digest of the message. */
  byte[] signedBytes(byte[] digest) {
    return ByteBuffer.allocate(signedStart.length + Integer.BYTES + digest.length)
        .put(signedStart)
        .put(SshWire.encode(digest))
        .array();
  }

  private static @Nullable SshSignature read(SshWire in) throws InvalidKeyException {
    VerificationKey key = SshWire.publicKey(in.string());
    String namespace = in.text();
    byte[] reserved = in.string();
    String hashName = in.text();
    SshWire inner = new SshWire(in.string());
    in.finish();
    String algorithm = inner.text();
    byte[] value = inner.string();
    inner.finish();
    Curve curve = SshWire.curveOf(algorithm);
    Hash hash =
        switch (algorithm) {
          case "ssh-ed25519", "rsa-sha2-256", "ecdsa-sha2-nistp256" -> Hash.SHA256;
          case "ecdsa-sha2-nistp384" -> Hash.SHA384;
          case "rsa-sha2-512", "ecdsa-sha2-nistp521" -> Hash.SHA512;
          default -> null;
        };
    Hash messageHash =
        hashName.equals("sha512") ? Hash.SHA512 : hashName.equals("sha256") ? Hash.SHA256 : null;
    if (hash == null || messageHash == null || curve != key.curve()) {
      return null;
    }
    ByteArrayOutputStream start = new ByteArrayOutputStream();
    start.writeBytes(MAGIC);
    Stream.of(namespace.getBytes(ISO_8859_1), reserved, hashName.getBytes(ISO_8859_1))
        .map(SshWire::encode)
        .forEach(start::writeBytes);
    Scheme scheme =
        curve != null
            ? Scheme.ECDSA
            : algorithm.startsWith("rsa") ? Scheme.RSA_PKCS1 : Scheme.ED25519;
    return new SshSignature(
        key,
        namespace,
        start.toByteArray(),
        messageHash,
        scheme,
        hash,
        curve != null ? pairToDer(value) : value);
  }

  private static byte[] pairToDer(byte[] pair) throws InvalidKeyException {
    SshWire numbers = new SshWire(pair);
    byte[] der =
        Der.encode(Der.SEQUENCE, Der.integer(numbers.positive()), Der.integer(numbers.positive()));
    numbers.finish();
    return der;
  }
}
