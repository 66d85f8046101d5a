package io.sigsift.trust;

import static io.sigsift.RawData.certificate;
import static io.sigsift.RawData.data;

import io.sigsift.trust.Model.Rules;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** An authority under the anchor, a device under that, and junk. */
final class Site {
  static final String ROOT_KEY_NAME = Model.ANCHOR_KEY_NAME;
  static final String A = "/org/a/KEY/1";
  static final String X = "/org/a/x/KEY/2";
  static final byte[] OF_A = certificate(A + "/i/0", 1).signed(0, ROOT_KEY_NAME);
  static final byte[] OF_X = certificate(X + "/i/0", 2).signed(1, A);
  static final byte[] BY_A = data("/org/a/note").signed(1, A);
  static final byte[] BY_X = data("/org/a/x/note").signed(2, X);
  static final long SMALL = 20_000;

  private Site() {}

  static byte[][] many(int count, IntFunction<byte[]> maker) {
    return IntStream.range(0, count).mapToObj(maker).toArray(byte[][]::new);
  }

  static byte[][] junk(int count) {
    return many(count, i -> certificate("/junk/" + i + "/KEY/9/z/0", 9).signed(9, "/junk/KEY/9"));
  }

  static Ring small(Rules rules) {
    return new Ring(rules, SMALL, SMALL, Model.ANCHOR);
  }

  static long certificates(Ring ring) {
    return ring.keys.keys().stream().mapToLong(key -> ring.keys.certificatesOf(key).size()).sum();
  }
}
