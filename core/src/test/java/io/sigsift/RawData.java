package io.sigsift;

import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.wire.TlvWriter.element;

import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.provider.Signing;
import io.sigsift.sign.SigningKey;
import io.sigsift.wire.Name;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Builds Data with what the signers leave out: any freshness, validity, locator and trailer. */
public final class RawData {
  private static final Map<Integer, SigningKey> KEYS = new ConcurrentHashMap<>();
  private static final Map<Integer, PrivateKey> SECRETS = new ConcurrentHashMap<>();

  private final String name;
  private byte[] content = {};
  private boolean certificate;
  private long freshness = 1000;
  private byte[] validity = {};
  private byte[] trailer = {};

  private RawData(String name) {
    this.name = name;
  }

  public static RawData data(String name, byte[]... content) {
    RawData data = new RawData(name);
    data.content = concat(content);
    return data;
  }

  /** Of the key with this seed, valid for a day either side of the fixtures' time. */
  public static RawData certificate(String name, int key) {
    RawData data = data(name, publicKey(key)).valid(-86_400, 86_400);
    data.certificate = true;
    return data;
  }

  /** An invitation with these rules, as valid as a certificate. */
  public static RawData invitation(byte[]... rules) {
    return data("/invitation", rules).valid(-86_400, 86_400);
  }

  public static byte[] publicKey(int seed) {
    return KEYS.computeIfAbsent(seed, Fixtures::key).publicKey();
  }

  public static byte[] nameElement(String uri) {
    return element(Types.NAME, Name.parse(uri).encoded());
  }

  /** A rule that lets certificates under one prefix sign names under another. */
  public static byte[] simpleRule(String names, String keys) {
    return element(620, nameElement(names), element(Types.KEY_LOCATOR, nameElement(keys)));
  }

  /** A locator for exactly this certificate. */
  public static String withDigest(String name, byte[] certificate) {
    return name + "/sha256digest=" + HexFormat.of().formatHex(Hash.SHA256.of(certificate));
  }

  /** The same Data with further elements after its signature. */
  public static byte[] withTrailer(byte[] data, byte[]... trailer) {
    Tlv outer = new Tlv().over(data, 0, data.length);
    outer.next();
    return element(Types.DATA, outer.copyOfValue(), concat(trailer));
  }

  /** Both ends are seconds from the fixtures' time. */
  public RawData valid(long from, long to) {
    return validity(
        element(Types.VALIDITY_PERIOD, date(Types.NOT_BEFORE, from), date(Types.NOT_AFTER, to)));
  }

  public RawData validity(byte[] element) {
    validity = element;
    return this;
  }

  /** A negative one is left out. */
  public RawData freshness(long millis) {
    freshness = millis;
    return this;
  }

  public RawData inviting(byte[] invitation) {
    trailer = element(600, invitation);
    return this;
  }

  /** Signs with the key of this seed; without a locator, the key's digest names it. */
  public byte[] signed(int key, String locator) {
    return signed(
        key,
        locator == null
            ? element(Types.KEY_DIGEST, Hash.SHA256.of(publicKey(key)))
            : nameElement(locator));
  }

  private byte[] signed(int key, byte[] locator) {
    TlvWriter meta =
        new TlvWriter().addNumber(Types.CONTENT_TYPE, certificate ? Types.CONTENT_TYPE_KEY : 0);
    byte[] signed =
        concat(
            nameElement(name),
            element(
                Types.META_INFO,
                (freshness < 0 ? meta : meta.addNumber(Types.FRESHNESS_PERIOD, freshness))
                    .toByteArray()),
            element(Types.CONTENT, content),
            element(
                Types.SIGNATURE_INFO,
                element(Types.SIGNATURE_TYPE, new byte[] {3}),
                element(Types.KEY_LOCATOR, locator),
                validity));
    try {
      return element(
          Types.DATA,
          signed,
          element(
              Types.SIGNATURE_VALUE,
              Signing.sign(secret(key), 256, Scheme.ECDSA, Hash.SHA256, signed)),
          trailer);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  private static PrivateKey secret(int seed) throws GeneralSecurityException {
    if (!SECRETS.containsKey(seed)) {
      SECRETS.put(seed, Signing.privateKey(KeyType.EC, Fixtures.key(seed).privateKey()));
    }
    return SECRETS.get(seed);
  }

  private static byte[] date(int type, long seconds) {
    return element(
        type,
        bytes(
            DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss")
                .withZone(ZoneOffset.UTC)
                .format(Fixtures.NOW.plusSeconds(seconds))));
  }
}
