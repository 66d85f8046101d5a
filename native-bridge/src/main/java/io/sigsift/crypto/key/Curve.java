package io.sigsift.crypto.key;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.InvalidKeyException;
import java.security.spec.ECFieldFp;
import java.security.spec.ECParameterSpec;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The NIST prime curves (FIPS 186-4, appendix D). */
public enum Curve {
  P224("secp224r1", "2b81040021", 28),
  P256("secp256r1", "2a8648ce3d030107", 32),
  P384("secp384r1", "2b81040022", 48),
  P521("secp521r1", "2b81040023", 66);

  private static final String PRIME_FIELD = "2a8648ce3d0101";
  private static final int UNCOMPRESSED = 4;
  private static final Map<Curve, ECParameterSpec> PARAMETERS = new ConcurrentHashMap<>();

  private final String standardName;
  private final String oid;
  private final int width;

  Curve(String standardName, String oid, int width) {
    this.standardName = standardName;
    this.oid = oid;
    this.width = width;
  }

  public String standardName() {
    return standardName;
  }

  /** The bytes in a coordinate or scalar. */
  public int width() {
    return width;
  }

  byte[] oid() {
    return Der.oid(oid);
  }

  public ECParameterSpec parameters() {
    return PARAMETERS.computeIfAbsent(this, CurveNumbers::of);
  }

  /**
   * The curve that ECParameters name or spell out (RFC 3279, section 2.3.5), if it is one of these.
   */
  static @Nullable Curve of(byte[] parameters) throws InvalidKeyException {
    for (Curve curve : values()) {
      boolean spelledOut = parameters[0] == Der.SEQUENCE;
      if (spelledOut ? curve.isSpelledOutBy(parameters) : Arrays.equals(parameters, curve.oid())) {
        return curve;
      }
    }
    return null;
  }

  /** The point as 04, x, y; refused unless it lies on the curve, which the JDK would not check. */
  byte[] uncompressed(byte[] point) throws InvalidKeyException {
    boolean whole = point.length == 1 + 2 * width && point[0] == UNCOMPRESSED;
    if (!whole && !(point.length == 1 + width && (point[0] & ~1) == 2)) {
      throw new InvalidKeyException("the EC point has the wrong form for " + standardName);
    }
    BigInteger p = prime();
    BigInteger x = new BigInteger(1, point, 1, width);
    BigInteger square =
        x.pow(2)
            .add(parameters().getCurve().getA())
            .multiply(x)
            .add(parameters().getCurve().getB())
            .mod(p);
    BigInteger y = whole ? new BigInteger(1, point, 1 + width, width) : root(square, point[0] == 3);
    if (x.compareTo(p) >= 0 || y.compareTo(p) >= 0 || !y.pow(2).mod(p).equals(square)) {
      throw new InvalidKeyException("the EC point is not on " + standardName);
    }
    return encode(x, y);
  }

  private BigInteger root(BigInteger square, boolean odd) throws InvalidKeyException {
    BigInteger p = prime();
    if (!p.testBit(1)) {
      throw new InvalidKeyException("compressed points are not supported on " + standardName);
    }
    BigInteger y = square.modPow(p.add(BigInteger.ONE).shiftRight(2), p);
    return y.testBit(0) == odd ? y : p.subtract(y);
  }

  private byte[] encode(BigInteger x, BigInteger y) {
    return ByteBuffer.allocate(1 + 2 * width)
        .put((byte) UNCOMPRESSED)
        .put(Der.fixedWidth(x, width))
        .put(Der.fixedWidth(y, width))
        .array();
  }

  /** Every parameter counts: a key that brings its own generator can be made to match any point. */
  private boolean isSpelledOutBy(byte[] encoded) throws InvalidKeyException {
    ECParameterSpec named = parameters();
    Der spelled = new Der(encoded).enter(Der.SEQUENCE);
    BigInteger version = spelled.unsigned();
    Der field = spelled.enter(Der.SEQUENCE);
    if (!Arrays.equals(field.element(), Der.oid(PRIME_FIELD))
        || !field.unsigned().equals(prime())) {
      return false;
    }
    Der equation = spelled.enter(Der.SEQUENCE);
    return version.equals(BigInteger.ONE)
        && new BigInteger(1, equation.value(Der.OCTET_STRING)).equals(named.getCurve().getA())
        && new BigInteger(1, equation.value(Der.OCTET_STRING)).equals(named.getCurve().getB())
        && Arrays.equals(
            uncompressed(spelled.value(Der.OCTET_STRING)),
            encode(named.getGenerator().getAffineX(), named.getGenerator().getAffineY()))
        && spelled.unsigned().equals(named.getOrder())
        && (spelled.peek() < 0 || spelled.unsigned().equals(BigInteger.ONE));
  }

  private BigInteger prime() {
    return ((ECFieldFp) parameters().getCurve().getField()).getP();
  }
}
