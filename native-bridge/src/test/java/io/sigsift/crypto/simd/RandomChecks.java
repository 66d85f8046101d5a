package io.sigsift.crypto.simd;

import static io.sigsift.crypto.simd.EdwardsPoint.L;

import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.InvalidKeyException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Seeded checks on one curve, by the million. The secrets and nonces come from a pool of known
 * multiples of the generator, so a signature costs no more than a few products.
 */
final class RandomChecks {
  private static final int POOL = 256;

  /** A multiple of the generator, as a key and as the first half of a signature. */
  private record Multiple(BigInteger scalar, BigInteger inverse, VerificationKey key) {}

  private RandomChecks() {}

  static Function<Random, SignatureCheck> ecdsa(Curve curve) {
    BigInteger n = WeierstrassPoint.order(curve);
    List<Multiple> pool =
        pool(
            n,
            WeierstrassPoint.generator(curve)::times,
            WeierstrassPoint::sum,
            WeierstrassPoint::key);
    return random -> {
      Multiple signer = pool.get(random.nextInt(POOL));
      Multiple nonce = pool.get(random.nextInt(POOL));
      SignatureCheck check = unsigned(signer.key, Hash.values()[random.nextInt(5)], random);
      byte[] digest = check.hash.of(check.message);
      System.arraycopy(digest, 0, check.digest, 0, digest.length);
      BigInteger e = new BigInteger(1, digest, 0, Math.min(digest.length, curve.width()));
      BigInteger r = new BigInteger(1, nonce.key.material, 1, curve.width()).mod(n);
      BigInteger s = r.multiply(signer.scalar).add(e).multiply(nonce.inverse).mod(n);
      return check.signature(Der.encode(Der.SEQUENCE, Der.integer(r), Der.integer(s)));
    };
  }

  static Function<Random, SignatureCheck> ed25519() {
    List<Multiple> pool = pool(L, EdwardsPoint.BASE::times, EdwardsPoint::plus, RandomChecks::key);
    return random -> {
      Multiple signer = pool.get(random.nextInt(POOL));
      Multiple nonce = pool.get(random.nextInt(POOL));
      SignatureCheck check = unsigned(signer.key, Hash.SHA256, random);
      byte[] r = nonce.key.material;
      BigInteger s =
          challenge(r, signer.key.material, check.message)
              .multiply(signer.scalar)
              .add(nonce.scalar)
              .mod(L);
      return check.signature(
          ByteBuffer.allocate(64).put(r).put(EdwardsPoint.littleEndian(s)).array());
    };
  }

  static BigInteger challenge(byte[] r, byte[] key, byte[] message) {
    return EdwardsPoint.fromLittleEndian(
        Hash.SHA512.of(
            ByteBuffer.allocate(64 + message.length).put(r).put(key).put(message).array()));
  }

  /** Every second check has a wrong bit in its signature or message, or another signer's key. */
  static List<SignatureCheck> halfForged(
      Function<Random, SignatureCheck> signer, long seed, int count) {
    Random random = new Random(seed * 0x9e3779b97f4a7c15L);
    List<SignatureCheck> checks = new ArrayList<>();
    while (checks.size() < count) {
      SignatureCheck good = signer.apply(random);
      checks.add(good);
      checks.add(random.nextInt(checks.size()), forged(signer.apply(random), good.key(), random));
    }
    return checks;
  }

  private static SignatureCheck forged(SignatureCheck check, VerificationKey other, Random random) {
    int way = random.nextInt(4);
    if (way == 0 && !other.equals(check.key())) {
      return check.under(other, check.scheme, check.hash);
    }
    if (way == 1) {
      check.message(flipped(check.message, 0, random));
      System.arraycopy(check.hash.of(check.message), 0, check.digest, 0, check.hash.length());
      return check;
    }
    // Most changes to DER's own bytes would never reach an engine.
    return check.signature(flipped(check.signature, check.scheme == Scheme.ECDSA ? 6 : 0, random));
  }

  private static byte[] flipped(byte[] bytes, int from, Random random) {
    byte[] changed = bytes.clone();
    changed[from + random.nextInt(bytes.length - from)] ^= (byte) (1 << random.nextInt(8));
    return changed;
  }

  private static SignatureCheck unsigned(VerificationKey key, Hash hash, Random random) {
    byte[] message = new byte[8 + random.nextInt(300)];
    random.nextBytes(message);
    return new SignatureCheck().message(message).under(key, Scheme.usualFor(key.type()), hash);
  }

  private static VerificationKey key(EdwardsPoint point) {
    try {
      return VerificationKey.ed25519(point.encode());
    } catch (InvalidKeyException e) {
      throw new IllegalStateException(e);
    }
  }

  private static <P> List<Multiple> pool(
      BigInteger order,
      Function<BigInteger, P> multiple,
      BinaryOperator<P> sum,
      Function<P, VerificationKey> key) {
    BigInteger step = new BigInteger(order.bitLength() - 1, new Random(1));
    P first = multiple.apply(step);
    List<Multiple> pool = new ArrayList<>();
    Stream.iterate(first, point -> sum.apply(point, first))
        .limit(POOL)
        .forEachOrdered(
            point -> {
              BigInteger scalar = step.multiply(BigInteger.valueOf(pool.size() + 1)).mod(order);
              pool.add(new Multiple(scalar, scalar.modInverse(order), key.apply(point)));
            });
    return pool;
  }
}
