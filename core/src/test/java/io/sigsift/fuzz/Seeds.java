package io.sigsift.fuzz;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.certify;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Frames.FIN;
import static io.sigsift.Frames.SYN;
import static io.sigsift.Frames.acknowledgement;
import static io.sigsift.Frames.datagram;
import static io.sigsift.Frames.description;
import static io.sigsift.Frames.enhanced;
import static io.sigsift.Frames.ethernet;
import static io.sigsift.Frames.fragments;
import static io.sigsift.Frames.hex;
import static io.sigsift.Frames.linkFragments;
import static io.sigsift.Frames.pcap;
import static io.sigsift.Frames.section;
import static io.sigsift.Frames.segment;
import static io.sigsift.Frames.webSocket;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.Dumps;
import io.sigsift.Frames;
import io.sigsift.Tunnel;
import io.sigsift.capture.Armour;
import io.sigsift.ccnx.CcnbWriter;
import io.sigsift.ccnx.Tags;
import io.sigsift.ccnx1.Packets;
import io.sigsift.crypto.key.Der;
import io.sigsift.ndn.policy.Policies;
import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** Where each fuzz target starts: one small input for every path into a parser. */
public final class Seeds {
  private Seeds() {}

  /** Writes the seeds of the target {@code args[0]} into the folder {@code args[1]}. */
  public static void main(String[] args) throws IOException {
    List<byte[]> seeds = of(args[0]);
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(Files.createDirectories(Path.of(args[1])).resolve("seed-" + i), seeds.get(i));
    }
  }

  static List<byte[]> of(String target) {
    return switch (target) {
      case "input" -> Stream.concat(captures().stream(), files().stream()).toList();
      case "link" -> links();
      case "stream" -> streams();
      case "text" -> texts();
      case "message" -> messages();
      case "ccnx1" ->
          Stream.concat(
                  Packets.samples().stream(),
                  Stream.of(concat(Packets.samples().toArray(byte[][]::new))))
              .toList();
      case "key" -> keys();
      case "name" -> List.of(bytes("/a/v=1/32=%00/.../sha256digest=" + "0".repeat(64)));
      case "policy" -> List.of(bytes(Policies.RULES), Policies.schema("$eq_type"));
      default -> throw new IllegalArgumentException("no target " + target);
    };
  }

  private static List<byte[]> messages() {
    CcnxSigner ccnx = CcnxSigner.of(ROOT_KEY).withTime(NOW);
    byte[] x = bytes("{}");
    return List.of(
        ROOT.data("/a/seg=1", x),
        certify(ROOT, "/org/a/KEY/1", key(1)),
        ROOT.interest(
            "/a", x, InterestFields.none().withTime(NOW).withNonce(x).withSequenceNumber(1)),
        ROOT.command("/a", NOW, 1),
        linkFragments(1, 1, 1, NdnSigner.digest().data("/a", x)).get(0),
        ccnx.withEmbeddedKey().withDigest("SHA-1").keyObject("/k", key(1).publicKey()),
        ccnx.withKeyName("/k").batch(List.of("/a", "/b", "/c"), List.of(x, x, x)).get(1),
        new CcnbWriter()
            .open(Tags.INTEREST)
            .name("/a")
            .open(Tags.EXCLUDE)
            .close()
            .text(Tags.SCOPE, "1")
            .close()
            .toByteArray(),
        DsseSigner.of(ROOT_KEY).envelope("a/json", x),
        announcing(NdnSigner.digest().data("/outer", small())));
  }

  /** Cheap to verify, so that the fuzzer's time goes into parsing. */
  private static byte[] small() {
    return NdnSigner.digest().data("/a", bytes("x"));
  }

  private static byte[] announcing(byte[] packet) {
    return new TlvWriter()
        .add(
            Types.LP_PACKET,
            TlvWriter.element(Types.LP_PREFIX_ANNOUNCEMENT, small()),
            TlvWriter.element(Types.LP_FRAGMENT, packet))
        .toByteArray();
  }

  private static List<byte[]> links() {
    byte[] data = small();
    byte[] ip = Frames.ipv4(Frames.UDP, Frames.udp(6363, data));
    byte[] snap = concat(hex("aaaa03 000000 8624"), data);
    byte[] wifi = hex("0000 020000000002 020000000001 020000000003");
    List<byte[]> seeds = new ArrayList<>();
    Stream.of(Tunnel.values())
        .forEach(tunnel -> seeds.add(Recipes.ofFrames(1, tunnel.around(datagram(data)))));
    seeds.add(Recipes.ofFrames(1, fragments(false, 1, 32, data).toArray(byte[][]::new)));
    seeds.add(Recipes.ofFrames(1, fragments(true, 1, 32, data).toArray(byte[][]::new)));
    seeds.add(
        Recipes.ofFrames(
            1,
            linkFragments(0, 0, 2, data).stream()
                .map(piece -> ethernet(0x7777, piece))
                .toArray(byte[][]::new)));
    seeds.add(
        Recipes.ofFrames(
            1,
            ethernet(80, snap),
            datagram(announcing(data)),
            datagram(hex("c0 00000001 08" + "00".repeat(20)))));
    seeds.add(Recipes.ofFrames(9, concat(hex("0077 0077"), data)));
    seeds.add(
        Recipes.ofFrames(
            105,
            concat(hex("0804"), wifi, hex("1000"), Arrays.copyOf(snap, 20)),
            concat(hex("0808"), wifi, hex("1100"), Arrays.copyOfRange(snap, 20, snap.length))));
    seeds.add(
        Recipes.ofFrames(
            127,
            concat(
                hex("0000 1100 03000000 0000000000000000 30 8800"),
                wifi,
                hex("0000 8000 0000"),
                hex("020000000002 020000000001 00"),
                new byte[] {(byte) snap.length},
                snap,
                new byte[4])));
    seeds.add(Recipes.ofFrames(147, data));
    seeds.add(
        Recipes.ofFrames(
            239,
            concat(
                hex("02000005 0800 0100 08000100"),
                new byte[] {(byte) (4 + ip.length), 0, 9, 0},
                ip)));
    seeds.add(
        Recipes.ofFrames(
            252,
            concat(hex("000c 0004 6e646e00 0000 0000"), data),
            concat(
                hex(
                    "0014 0004 0a000001 0015 0004 0a000002 0018 0004 00000002 0019 0004 000018db"
                        + " 001a 0004 000018db 0000 0000"),
                data)));
    seeds.add(
        Recipes.ofFrames(
            276,
            concat(hex("0800 0000 00000002 0001 00 06 0200000000010000"), ip),
            concat(hex("0800 0000 00000003 0001 00 06 0200000000010000"), ip)));
    return seeds;
  }

  private static List<byte[]> streams() {
    byte[] carrier = NdnSigner.digest().data("/b", small());
    byte[] bare = concat(small(), announcing(small()), carrier, messages().get(7));
    byte[] webSocket =
        concat(
            bytes("GET / HTTP/1.1\r\nUpgrade: websocket\r\n\r\n"),
            webSocket(2, true, Arrays.copyOf(carrier, 30)),
            webSocket(0x80, true, Arrays.copyOfRange(carrier, 30, carrier.length)),
            webSocket(0x82, false, small()));
    List<byte[]> seeds = new ArrayList<>();
    for (int port = 0; port < 3; port++) {
      for (byte[] stream : List.of(bare, webSocket, hex("16 0301 0002 0100 17 0303 0001 00"))) {
        seeds.add(Recipes.ofStream(port, stream, true));
        seeds.add(Recipes.ofStream(port, stream, false));
      }
    }
    return seeds;
  }

  private static List<byte[]> texts() {
    byte[] data = NdnSigner.digest().data("/a", new byte[60]);
    List<byte[]> seeds = new ArrayList<>();
    Dumps.all(data).values().forEach(text -> seeds.add(bytes(text)));
    seeds.add(
        bytes(
            Armour.write("", data)
                + "Data: "
                + HexFormat.of().formatHex(small())
                + "\n"
                + Armour.write("NDN CERT", data)));
    return seeds;
  }

  private static List<byte[]> files() {
    String envelope = new String(messages().get(8), UTF_8);
    return List.of(
        concat(messages().subList(0, 8).toArray(byte[][]::new)),
        messages().get(9),
        concat(
            hex("502a4d18 01000000 00"),
            Frames.compress("zstd", small()),
            Frames.compress("gz", small()),
            new byte[3]),
        concat(Frames.compress("lz4-framed", small()), Frames.compress("bzip2", small())),
        Frames.withLongerRecordHeaders(4, datagram(small()), datagram(small())),
        bytes(Armour.write("NDN CERT", messages().get(1))),
        ("[" + envelope + "]").getBytes(UTF_16),
        new CcnbWriter()
            .open(Tags.PROTOCOL_DATA_UNIT)
            .encoded(messages().get(6))
            .close()
            .toByteArray(),
        bytes(
            "{\"attestations\":[{\"bundle\":{\"verificationMaterial\":{\"certificate\":{\"rawBytes\":\"MAA=\"}},\"dsseEnvelope\":"
                + envelope
                + "}}]}\n"
                + envelope));
  }

  private static List<byte[]> captures() {
    byte[] data = messages().get(0);
    byte[] leaf = messages().get(6);
    return List.of(
        pcap(fragments(false, 1, 64, data)),
        pcap(fragments(true, 1, 64, data)),
        pcap(linkFragments(0, 0, 2, data).stream().map(piece -> ethernet(0x8624, piece)).toList()),
        pcap(
            segment(6363, -1, SYN, new byte[0]),
            segment(6363, 20, FIN, Arrays.copyOfRange(data, 20, data.length)),
            acknowledgement(6363, 0),
            segment(6363, 0, 0, Arrays.copyOf(data, 30))),
        pcap(
            segment(1234, 20, 0, Arrays.copyOfRange(leaf, 20, leaf.length)),
            segment(1234, 0, 0, Arrays.copyOf(leaf, 20))),
        pcap(
            segment(
                9696,
                0,
                SYN,
                concat(
                    bytes("GET / HTTP/1.1\r\nUpgrade: websocket\r\n\r\n"),
                    webSocket(2, true, data),
                    webSocket(0x80, false, data)))),
        concat(
            section(BIG_ENDIAN),
            description(BIG_ENDIAN, 1, 9),
            enhanced(
                BIG_ENDIAN,
                0,
                1,
                datagram(2, 4789, concat(hex("08000000 00000100"), datagram(2, 9695, leaf))))));
  }

  private static List<byte[]> keys() {
    String pem = Armour.write("PUBLIC KEY", ROOT_KEY.publicKey());
    byte[] empty = Der.encode(Der.SEQUENCE);
    byte[] date = Der.encode(0x17, bytes("300101000000Z"));
    return List.of(
        bytes(pem),
        messages().get(1),
        SigningKey.fromSeed(KeyAlgorithm.RSA2048, 1).publicKey(),
        SigningKey.fromSeed(KeyAlgorithm.ED25519, 1).publicKey(),
        Der.encode(
            Der.SEQUENCE,
            Der.encode(
                Der.SEQUENCE,
                Der.integer(BigInteger.ONE),
                empty,
                empty,
                Der.encode(Der.SEQUENCE, date, date),
                empty,
                ROOT_KEY.publicKey()),
            empty),
        bytes(
            "{\"keytype\":\"ecdsa\",\"scheme\":\"ecdsa-sha2-nistp256\",\"keyval\":{\"public\":\""
                + pem.replace("\n", "\\n")
                + "\"}}"),
        bytes(
            "{\"keys\":[{\"kty\":\"RSA\",\"alg\":\"PS256\",\"e\":\"AQAB\",\"n\":\"AQAB\"},{\"kty\":\"EC\",\"crv\":\"P-256\",\"x\":\"AA\",\"y\":\"AA\"}]}"));
  }
}
