package io.sigsift.crypto.key;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.InvalidKeyException;
import org.jspecify.annotations.Nullable;

/**
 * A cursor over the strings of SSH's wire format (RFC 4251, section 5), each behind four bytes of
 * length.
 */
public final class SshWire {
  private final ByteBuffer rest;

  public SshWire(byte[] bytes) {
    this(bytes, 0);
  }

  public SshWire(byte[] bytes, int from) {
    this.rest = ByteBuffer.wrap(bytes, from, bytes.length - from);
  }

  /** Reads a public key as OpenSSH encodes it. */
  public static VerificationKey publicKey(byte[] blob) throws InvalidKeyException {
    SshWire in = new SshWire(blob);
    String type = in.text();
    Curve curve = curveOf(type);
    VerificationKey key;
    if (type.equals("ssh-ed25519")) {
      key = VerificationKey.ed25519(in.string());
    } else if (type.equals("ssh-rsa")) {
      BigInteger exponent = in.positive();
      key = VerificationKey.rsa(in.positive(), exponent);
    } else if (curve != null && type.equals("ecdsa-sha2-" + in.text())) {
      key = VerificationKey.ec(curve, in.string());
    } else {
      throw new InvalidKeyException(
          "an OpenSSH key must be Ed25519, RSA or ECDSA, and no certificate or security key");
    }
    in.finish();
    return key;
  }

  /** The curve of a type of key or signature; null if it is no ECDSA. */
  public static @Nullable Curve curveOf(String type) {
    return switch (type) {
      case "ecdsa-sha2-nistp256" -> Curve.P256;
      case "ecdsa-sha2-nistp384" -> Curve.P384;
      case "ecdsa-sha2-nistp521" -> Curve.P521;
      default -> null;
    };
  }

  public static byte[] encode(byte[] string) {
    return ByteBuffer.allocate(Integer.BYTES + string.length)
        .putInt(string.length)
        .put(string)
        .array();
  }

  public byte[] string() throws InvalidKeyException {
    int length = rest.remaining() < Integer.BYTES ? -1 : rest.getInt();
    if (length < 0 || length > rest.remaining()) {
      throw broken();
    }
    byte[] string = new byte[length];
    rest.get(string);
    return string;
  }

  public String text() throws InvalidKeyException {
    return new String(string(), ISO_8859_1);
  }

  public BigInteger positive() throws InvalidKeyException {
    byte[] signed = string();
    if (signed.length == 0 || signed[0] < 0) {
      throw broken();
    }
    return new BigInteger(signed);
  }

  /** Fails unless everything has been read. */
  public void finish() throws InvalidKeyException {
    if (rest.hasRemaining()) {
      throw broken();
    }
  }

  private static InvalidKeyException broken() {
    return new InvalidKeyException("broken OpenSSH encoding");
  }
}
