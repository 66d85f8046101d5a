package io.sigsift.spark;

import com.github.luben.zstd.Zstd;
import io.sigsift.sign.Ccnx1Signer;
import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;

/** Writes the folders that the cluster reads. */
final class Archives {
  static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");
  static final Path SAMPLES = Path.of("../datasets/samples").toAbsolutePath().normalize();
  static final Path TESTBED = SAMPLES.resolve("ndn-testbed/testbed.pcap");
  static final SigningKey ROOT = SigningKey.fromSeed(KeyAlgorithm.P256, 0);
  static final SigningKey RSA_ROOT = SigningKey.fromSeed(KeyAlgorithm.RSA2048, 0);
  static final List<String> COMPRESSIONS = List.of("gz", "bzip2", "xz", "zstd", "lz4-framed");

  private static final SigningKey AMY = SigningKey.fromSeed(KeyAlgorithm.P256, 1);
  private static final byte[] BYTE = new byte[1];
  private static final int PCAP_HEADER_BYTES = 24;
  private static final int FRAME_HEADER_BYTES = 16;

  private Archives() {}

  /** In each format, what vouches for a packet lies in a later file than the packet. */
  static Path everyFormat(Path folder) throws IOException {
    Files.createDirectories(folder);
    NdnSigner amy = NdnSigner.of(AMY, "/amy/KEY/1");
    byte[] interest =
        amy.interest("/amy/do", BYTE, InterestFields.none().withTime(NOW).withNonce(BYTE));
    Files.write(folder.resolve("a-data"), amy.data("/amy/x", amy.data("/bob/carried", BYTE)));
    Files.write(folder.resolve("b-interest"), interest);
    Files.write(
        folder.resolve("c-certificate"),
        NdnSigner.byKeyDigest(ROOT).certificate("/amy/KEY/1/r/v=1", AMY.publicKey(), NOW, NOW));
    Files.write(folder.resolve("d-replay"), interest);
    Files.write(folder.resolve("e-envelope"), DsseSigner.of(ROOT).envelope("a/b", BYTE));
    SigningKey publisher = SigningKey.fromSeed(KeyAlgorithm.RSA2048, 1);
    Files.write(folder.resolve("f-object"), CcnxSigner.of(publisher).object("ccnx:/p/x", BYTE));
    Files.write(
        folder.resolve("g-key"),
        CcnxSigner.of(RSA_ROOT).keyObject("ccnx:/p/key", publisher.publicKey()));
    List<byte[]> tree = new ArrayList<>();
    List<byte[]> chunks = IntStream.range(0, 4).mapToObj(i -> new byte[] {(byte) i}).toList();
    Ccnx1Signer.of(RSA_ROOT).tree("ccnx:/file", chunks, 2, tree::add);
    for (int i = 0; i < tree.size(); i++) {
      int fromEnd = tree.size() - i;
      append(
          folder.resolve(i == 0 ? "j-root" : fromEnd % 2 == 0 ? "h-tree" : "i-tree"), tree.get(i));
    }
    return folder;
  }

  /** Cuts the testbed's capture into files whose names run against their times. */
  static Path rotated(Path folder, int files) throws IOException {
    Files.createDirectories(folder);
    byte[] whole = Files.readAllBytes(TESTBED);
    ByteBuffer words = ByteBuffer.wrap(whole).order(ByteOrder.LITTLE_ENDIAN);
    for (int file = files, from = PCAP_HEADER_BYTES; file > 0; file--) {
      int to = from;
      while (to < whole.length - (file - 1L) * whole.length / files) {
        to += FRAME_HEADER_BYTES + words.getInt(to + 8);
      }
      Path piece = folder.resolve("trace.pcap" + file);
      append(piece, Arrays.copyOf(whole, PCAP_HEADER_BYTES));
      append(piece, Arrays.copyOfRange(whole, from, to));
      from = to;
    }
    return folder;
  }

  /** A whole file for each compression, and one whose second member is cut short. */
  static Path compressed(Path folder) throws IOException {
    Files.createDirectories(folder);
    for (String compression : COMPRESSIONS) {
      Path whole = folder.resolve("whole." + compression);
      try (OutputStream out =
          new CompressorStreamFactory()
              .createCompressorOutputStream(compression, Files.newOutputStream(whole))) {
        out.write(NdnSigner.byKeyDigest(ROOT).data("/" + compression, BYTE));
      }
      byte[] member = Files.readAllBytes(whole);
      append(folder.resolve("cut." + compression), member);
      append(folder.resolve("cut." + compression), Arrays.copyOf(member, member.length / 2));
    }
    return folder;
  }

  /** Its first frame ends with a whole capture, so no record shows that anything is missing. */
  static Path cutInSecondZstdFrame(Path file) throws IOException {
    byte[] frame = Zstd.compress(Files.readAllBytes(SAMPLES.resolve("ndn-guard/link.pcap")));
    append(file, frame);
    append(file, Arrays.copyOf(frame, 200));
    return file;
  }

  /** One valid packet under each name. */
  static Path named(Path folder, List<String> names) throws IOException {
    for (String name : names) {
      Files.createDirectories(folder.resolve(name).getParent());
      Files.write(folder.resolve(name), NdnSigner.byKeyDigest(ROOT).data("/a", BYTE));
    }
    return folder;
  }

  private static void append(Path file, byte[] bytes) throws IOException {
    Files.write(file, bytes, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
  }
}
