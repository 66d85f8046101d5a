package io.sigsift.trust;

import io.sigsift.crypto.VerificationKey;
import io.sigsift.packet.Bytes;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A handle is what a packet names a key by: an encoded NDN key name, or a zero byte and a digest.
 * No name starts with zero, so the two cannot be confused.
 */
public final class Handles {
  private Handles() {}

  public static Bytes ofDigest(byte[] bytes, int from, int to) {
    byte[] handle = new byte[1 + to - from];
    System.arraycopy(bytes, from, handle, 1, to - from);
    return Bytes.wrap(handle);
  }

  public static Bytes ofDigest(byte[] digest) {
    return ofDigest(digest, 0, digest.length);
  }

  public static boolean isDigest(Bytes handle) {
    return handle.array().length > 0 && handle.array()[0] == 0;
  }

  /** A key digest as records show it. */
  public static String printDigest(byte[] bytes, int from, int to) {
    return "sha256:" + HexFormat.of().formatHex(bytes, from, to);
  }

  public static String print(VerificationKey key) {
    return printDigest(key.fingerprint(), 0, key.fingerprint().length);
  }

  static List<Bytes> of(@Nullable Bytes name, VerificationKey key, byte[] keyDigest) {
    Stream<Bytes> digests = Stream.of(ofDigest(keyDigest), ofDigest(key.fingerprint())).distinct();
    return Stream.concat(Stream.ofNullable(name), digests).toList();
  }
}
