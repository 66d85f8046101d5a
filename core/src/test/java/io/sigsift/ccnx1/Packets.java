package io.sigsift.ccnx1;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.file;

import io.sigsift.Verifier;
import io.sigsift.ccnx1.packet.Ccnx1Types;
import io.sigsift.ccnx1.packet.Ccnx1Uri;
import io.sigsift.ccnx1.packet.Element;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.provider.Signing;
import io.sigsift.sign.Ccnx1Signer;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.SigningKey;
import io.sigsift.wire.FixedHeader;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** CCNx 1.0 packets that no signer would write. */
public final class Packets {
  public static final SigningKey KEY = SigningKey.fromSeed(KeyAlgorithm.RSA2048, 1);
  public static final SigningKey OTHER = SigningKey.fromSeed(KeyAlgorithm.RSA2048, 2);
  public static final Ccnx1Signer SIGNER = Ccnx1Signer.of(KEY);
  public static final byte[] NONE = {};

  private Packets() {}

  public static Verifier.Builder trusting() {
    return Verifier.builder().trust(file(KEY.publicKey())).threads(2).warnings(warning -> {});
  }

  public static byte[] tlv(int type, byte[]... parts) {
    return Element.encode(type, parts);
  }

  public static byte[] name(String uri) {
    return tlv(Ccnx1Types.NAME, Ccnx1Uri.encode(uri));
  }

  public static byte[] packet(int type, byte[] headers, byte[]... body) {
    byte[] all = concat(new byte[8], headers, concat(body));
    ByteBuffer.wrap(all)
        .put((byte) 1)
        .put((byte) type)
        .putShort((short) all.length)
        .put(7, (byte) (8 + headers.length));
    return all;
  }

  public static byte[] plainInterest(String uri) {
    return packet(FixedHeader.INTEREST, NONE, tlv(Ccnx1Types.INTEREST, name(uri)));
  }

  /** An object without validation. */
  public static byte[] object(byte[]... fields) {
    return packet(FixedHeader.CONTENT, NONE, tlv(Ccnx1Types.OBJECT, fields));
  }

  public static byte[] data(String content) {
    return object(tlv(Ccnx1Types.PAYLOAD, bytes(content)));
  }

  public static byte[] hashOf(byte[] packet) {
    return Hash.SHA256.of(Arrays.copyOfRange(packet, packet[7] & 0xff, packet.length));
  }

  /** The fields of a manifest that lists these packets. */
  public static byte[] listing(byte[]... children) {
    byte[][] pointers =
        Stream.of(children)
            .map(child -> tlv(Ccnx1Types.SHA256, hashOf(child)))
            .toArray(byte[][]::new);
    return manifestOf(
        tlv(Ccnx1Types.NODE, tlv(Ccnx1Types.HASH_GROUP, tlv(Ccnx1Types.POINTERS, pointers))));
  }

  public static byte[] manifestOf(byte[] payload) {
    return concat(
        tlv(Ccnx1Types.PAYLOAD_TYPE, new byte[] {Ccnx1Types.MANIFEST}),
        tlv(Ccnx1Types.PAYLOAD, payload));
  }

  public static byte[] manifest(byte[]... children) {
    return object(listing(children));
  }

  public static byte[] root(SigningKey key, String uri, byte[]... children) {
    return signed(key, keyId(key), name(uri), listing(children));
  }

  public static byte[] keyId(SigningKey key) {
    return tlv(Ccnx1Types.KEY_ID, tlv(Ccnx1Types.SHA256, Hash.SHA256.of(key.publicKey())));
  }

  /** An object under ordinary RSA, with these elements in its algorithm. */
  public static byte[] signed(SigningKey key, byte[] locators, byte[]... fields) {
    byte[] covered =
        concat(
            tlv(Ccnx1Types.OBJECT, fields),
            tlv(Ccnx1Types.VALIDATION_ALGORITHM, tlv(Ccnx1Types.RSA_SHA256, locators)));
    try {
      byte[] value =
          Signing.sign(
              Signing.privateKey(KeyType.RSA, key.privateKey()),
              2048,
              Scheme.RSA_PKCS1,
              Hash.SHA256,
              covered);
      return packet(FixedHeader.CONTENT, NONE, covered, tlv(Ccnx1Types.VALIDATION_PAYLOAD, value));
    } catch (GeneralSecurityException e) {
      throw new AssertionError(e);
    }
  }

  /** One of each shape, for the fuzzer. */
  public static List<byte[]> samples() {
    byte[] leaf = data("x");
    byte[] inner = manifest(leaf);
    Ccnx1Signer hmac = Ccnx1Signer.of(SigningKey.hmac(bytes("secret"))).withTime(NOW);
    List<byte[]> samples =
        new ArrayList<>(
            List.of(
                inner,
                leaf,
                root(KEY, "/r", inner),
                plainInterest("/a/5=%01"),
                packet(
                    FixedHeader.INFO_REPLY,
                    tlv(Ccnx1Types.MESSAGE_HASH, new byte[32]),
                    tlv(Ccnx1Types.DISCOVERY, name("/a"))),
                Ccnx1Signer.crc32c().chunk("/a", 1, 2, bytes("x")),
                hmac.interest("/a"),
                Ccnx1Signer.of(SigningKey.fromSeed(KeyAlgorithm.P384, 1)).object("/a", NONE)));
    hmac.withDialect(Ccnx1Signer.Dialect.CCNPY)
        .tree("/t", List.of(NONE, bytes("a"), bytes("b")), 2, samples::add);
    return samples;
  }
}
