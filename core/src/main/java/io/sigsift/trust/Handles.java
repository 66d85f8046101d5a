package io.sigsift.trust;

import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.wire.NameUri;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A handle is what keys and roles are filed under: an encoded NDN name, or a tag and other bytes.
 * No name starts with a tag, so no two sorts can be confused.
 */
public final class Handles {
  private static final int KEY_DIGEST = 0;
  private static final int CERTIFICATE_NAME = 0xfe;
  private static final int CERTIFICATE_DIGEST = 0xff;

  /** Every name but the empty one sorts from here on, and before the tags at the other end. */
  static final Bytes FIRST_NAME = Bytes.wrap(new byte[] {KEY_DIGEST + 1});

  private Handles() {}

  public static Bytes ofDigest(byte[] bytes, int from, int to) {
    return tagged(KEY_DIGEST, bytes, from, to);
  }

  public static Bytes ofDigest(byte[] digest) {
    return ofDigest(digest, 0, digest.length);
  }

  /** For roles that tell the certificates of a key apart by their names. */
  public static Bytes ofCertificateName(byte[] name) {
    return tagged(CERTIFICATE_NAME, name, 0, name.length);
  }

  public static boolean isDigest(Bytes handle) {
    return handle.array().length > 0 && handle.array()[0] == KEY_DIGEST;
  }

  public static boolean isName(Bytes handle) {
    return handle.array().length == 0
        || (!isDigest(handle) && (handle.array()[0] & 0xff) < CERTIFICATE_NAME);
  }

  /** A key digest as records show it. */
  public static String printDigest(byte[] bytes, int from, int to) {
    return "sha256:" + HexFormat.of().formatHex(bytes, from, to);
  }

  public static String print(VerificationKey key) {
    return printDigest(key.fingerprint(), 0, key.fingerprint().length);
  }

  /** A name or a key digest as records show it. */
  public static String print(Bytes handle) {
    byte[] bytes = handle.array();
    return isDigest(handle)
        ? printDigest(bytes, 1, bytes.length)
        : NameUri.NOTATION.print(bytes, 0, bytes.length);
  }

  static Bytes ofCertificate(Bytes identity) {
    return tagged(CERTIFICATE_DIGEST, identity.array(), 0, identity.array().length);
  }

  static List<Bytes> of(@Nullable Bytes name, VerificationKey key, byte[] keyDigest) {
    List<Bytes> handles = new ArrayList<>(3);
    if (name != null) {
      handles.add(name);
    }
    handles.add(ofDigest(keyDigest));
    if (!Arrays.equals(keyDigest, key.fingerprint())) {
      handles.add(ofDigest(key.fingerprint()));
    }
    return handles;
  }

  private static Bytes tagged(int tag, byte[] bytes, int from, int to) {
    byte[] handle = new byte[1 + to - from];
    handle[0] = (byte) tag;
    System.arraycopy(bytes, from, handle, 1, to - from);
    return Bytes.wrap(handle);
  }
}
