package io.sigsift.cli.command;

import static java.util.Objects.requireNonNull;

import io.sigsift.DsseVersion;
import io.sigsift.Input;
import io.sigsift.cli.summary.SummaryText;
import io.sigsift.cli.terminal.ExitStatus;
import io.sigsift.cli.terminal.OutputFile;
import io.sigsift.cli.terminal.Terminal;
import io.sigsift.sign.Ccnx1Signer;
import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sigsift sign}. */
@Command(
    name = "sign",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Signs a file as NDN or CCNx packets, or as a DSSE envelope.",
    footer = {
      "%nExamples:",
      "  sigsift sign --key amy.key --name /org/amy/report/v=1 report.pdf -o report.tlv",
      "  sigsift sign --as ccnx --tree 128 --key rsa.key --name /org/v v.mp4 -o v.ccnb",
      "  sigsift sign --as ccnx1 --tree 128 --key rsa.key --name /org/v v.mp4 -o v.ccnx",
      "  sigsift sign --as dsse --key ci.key --payload-type text/plain build.txt -o -"
    })
public final class SignCommand implements Callable<Integer> {
  private static final int MAX_SEGMENT_BYTES = 1 << 20;
  private static final int FORWARDED_BYTES = 8800;

  /** What a file can be signed as. */
  enum Form {
    DATA,
    INTEREST,
    COMMAND,
    CCNX,
    CCNX1,
    DSSE
  }

  @Parameters(
      paramLabel = "FILE",
      description = "The content, parameters or payload; - for standard input.")
  String file = "";

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      required = true,
      description = "Where the packets go, back to back; - for standard output.")
  String output = "";

  @Option(
      names = "--as",
      paramLabel = "FORM",
      description =
          "data (default): NDN segments. interest: a signed Interest with the file as parameters."
              + " command: the older signed Interest, with the file as a name component. ccnx:"
              + " CCNx 0.x ContentObjects. ccnx1: CCNx 1.0 Content Objects. dsse: an envelope.")
  Form form = Form.DATA;

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "The packet's name, or the prefix of the segments.")
  @Nullable String name;

  @Option(
      names = "--key",
      paramLabel = "FILE",
      description =
          "A private key: PKCS#8, PKCS#1, SEC 1, a SafeBag or one of ndnsec's key files. For an"
              + " envelope, repeatable.")
  List<Path> keys = new ArrayList<>();

  @Option(
      names = "--cert",
      paramLabel = "FILE",
      description =
          "The NDN certificate for the key locator. Default: the one saved with the key, else the"
              + " key's digest.")
  @Nullable Path certificate;

  @Option(names = "--key-name", paramLabel = "NAME", description = "The name for the key locator.")
  @Nullable String keyName;

  @Option(
      names = "--hmac",
      paramLabel = "NAME=PATH",
      description = "Sign with a shared secret instead.")
  @Nullable String secret;

  @Option(
      names = "--digest",
      description = "Protect packets with only a DigestSha256, or in CCNx 1.0 a CRC32C.")
  boolean digest;

  @Option(
      names = "--segment-size",
      paramLabel = "BYTES",
      description = "Content in each segment. Default: 4096.")
  int segmentSize = 4096;

  @Option(
      names = "--tree",
      paramLabel = "N",
      description =
          "ccnx: the objects under one Merkle root. ccnx1: the pointers in each manifest of a tree"
              + " with one signature. Default: 1, which signs each object.")
  int treeSize = 1;

  @Option(
      names = "--dialect",
      paramLabel = "cefore|ccnpy",
      description = "Whose CCNx 1.0 to write. Default: cefore, as in Cefore 0.12.")
  Ccnx1Signer.@Nullable Dialect dialect;

  @Option(
      names = "--sequence",
      paramLabel = "N",
      converter = Values.Unsigned.class,
      description = "A signed Interest's sequence number, beside its time and nonce.")
  @Nullable Long sequenceNumber;

  @Option(
      names = "--at",
      paramLabel = "TIME",
      converter = Values.Time.class,
      description = "The timestamp of an Interest or CCNx object. Default: now.")
  Instant time = Instant.now();

  @Option(
      names = "--payload-type",
      paramLabel = "TYPE",
      description = "The envelope's payload type.")
  @Nullable String payloadType;

  @Option(
      names = "--pae",
      paramLabel = "v1|0.1.0",
      converter = Values.Pae.class,
      description = "The envelope's encoding. Default: v1.")
  DsseVersion version = DsseVersion.V1;

  @Option(names = "--pss", description = "Sign an envelope with RSA-PSS instead of PKCS#1 v1.5.")
  boolean pss;

  @Mixin Passphrase passphrase = new Passphrase();

  @Option(names = "--force", description = "Overwrite the output if it exists.")
  boolean force;

  private final Terminal terminal;

  /** The files of keys, certificates and secrets that were read. */
  private final List<Path> inputs = new ArrayList<>();

  private int largestPacket;

  public SignCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    int signers = keys.size() + (secret == null ? 0 : 1) + (digest ? 1 : 0);
    require(
        form == Form.DSSE ? signers > 0 && signers == keys.size() : signers == 1,
        form == Form.DSSE
            ? "an envelope is signed with --key"
            : "give one of --key, --hmac and --digest");
    require(
        form == Form.DSSE ? payloadType != null : name != null,
        form == Form.DSSE ? "an envelope needs --payload-type" : "a packet needs --name");
    require(form != Form.CCNX || !digest, "CCNx 0.x has no signature without a key");
    require(
        treeSize == 1 || !digest,
        "a tree needs a key, since a checksum on its root vouches for nothing");
    require(form == Form.CCNX1 || dialect == null, "--dialect goes with --as ccnx1");
    require(
        form != Form.CCNX1 || (keyName == null && certificate == null),
        "CCNx 1.0 names a key by its digest, so it takes neither --key-name nor --cert");
    require(
        segmentSize >= 1 && segmentSize <= MAX_SEGMENT_BYTES,
        "the segment size must be from 1 to " + MAX_SEGMENT_BYTES);
    require(
        treeSize >= 1 && (treeSize == 1 || form == Form.CCNX || form == Form.CCNX1),
        "--tree takes a positive number, and goes with --as ccnx or ccnx1");
    require(!new File(file).isDirectory(), file + " is a folder");
    try (Input input = Input.ofArgument(file).get(0)) {
      input.spool();
      try (InputStream in = input.open()) {
        OutputFile.Content packets = prepare(input, in);
        if (output.equals("-")) {
          packets.writeTo(terminal.stream());
        } else {
          inputs.addAll(keys);
          inputs.add(input.path().orElse(Path.of("/dev/stdin")));
          Stream.of(certificate, passphrase.file).filter(Objects::nonNull).forEach(inputs::add);
          OutputFile.requireNoInput(Values.path(output), inputs);
          try (OutputFile target = new OutputFile(Path.of(output), force, false)) {
            target.commit(packets);
          }
        }
      }
    }
    if (largestPacket > FORWARDED_BYTES && form != Form.CCNX1) {
      terminal.warning(
          "the largest packet has "
              + SummaryText.number(largestPacket)
              + " bytes, and forwarders stop at "
              + SummaryText.number(FORWARDED_BYTES)
              + (form == Form.DATA || form == Form.CCNX ? "; lower --segment-size" : ""));
    }
    return ExitStatus.PASSED;
  }

  /** Reads the keys now, so that an error in one names its own file. */
  private OutputFile.Content prepare(Input input, InputStream in) throws IOException {
    long size = input.size().orElse(-1);
    long segments = Math.max(1, (size + segmentSize - 1) / segmentSize);
    if (form == Form.CCNX1) {
      Ccnx1Signing signing =
          new Ccnx1Signing(ccnx1Signer(), requireNonNull(name), input, segmentSize);
      return treeSize == 1
          ? out -> signing.writeChunks(segments, out::write)
          : out -> signing.writeTree(segments, treeSize, out::write);
    }
    if (form == Form.CCNX) {
      CcnxSigner plain =
          CcnxSigner.of(secret != null ? sharedKey(secret) : passphrase.read(keys.get(0)))
              .withTime(time);
      CcnxSigner signer =
          keyName != null
              ? plain.withKeyName(keyName)
              : secret == null ? plain.withEmbeddedKey() : plain;
      return out -> writeObjects(signer, in, segments, out);
    }
    if (form == Form.DSSE) {
      require(size <= DsseSigner.largestPayload(), "the file is too large for an envelope");
      return envelope(in.readAllBytes());
    }
    NdnSigner signer = ndnSigner();
    String prefix = requireNonNull(name);
    signer
        .identityBeside(prefix)
        .ifPresent(
            identity ->
                terminal.warning(
                    prefix
                        + " is not under the key's identity, "
                        + identity
                        + ", so the default policy will call these packets untrusted"));
    if (form == Form.DATA) {
      return out -> {
        for (long segment = 0; segment < segments; segment++) {
          write(signer.segment(prefix, segment, segments - 1, in.readNBytes(segmentSize)), out);
        }
      };
    }
    require(size <= MAX_SEGMENT_BYTES, "the file is too large for an Interest");
    byte[] parameters = in.readAllBytes();
    InterestFields fields = InterestFields.fresh().withTime(time);
    long nonce = new SecureRandom().nextLong();
    byte[] interest =
        form == Form.INTEREST
            ? signer.interest(
                prefix,
                parameters,
                sequenceNumber == null ? fields : fields.withSequenceNumber(sequenceNumber))
            : size == 0
                ? signer.command(prefix, time, nonce)
                : signer.command(prefix, parameters, time, nonce);
    return out -> write(interest, out);
  }

  private OutputFile.Content envelope(byte[] payload) throws IOException {
    SigningKey[] read = new SigningKey[keys.size()];
    for (int i = 0; i < read.length; i++) {
      read[i] = passphrase.read(keys.get(i));
    }
    DsseSigner signer = DsseSigner.of(read).withVersion(version);
    return out -> {
      out.write((pss ? signer.withPss() : signer).envelope(requireNonNull(payloadType), payload));
      out.write('\n');
    };
  }

  private void writeObjects(CcnxSigner signer, InputStream in, long segments, OutputStream out)
      throws IOException {
    for (long first = 0; first < segments; first += treeSize) {
      List<byte[]> contents = new ArrayList<>();
      while (contents.size() < Math.min(segments - first, treeSize)) {
        contents.add(in.readNBytes(segmentSize));
      }
      for (byte[] object : signer.segments(requireNonNull(name), first, segments - 1, contents)) {
        write(object, out);
      }
    }
  }

  private void write(byte[] packet, OutputStream out) throws IOException {
    largestPacket = Math.max(largestPacket, packet.length);
    out.write(packet);
  }

  private Ccnx1Signer ccnx1Signer() throws IOException {
    Ccnx1Signer signer =
        digest
            ? Ccnx1Signer.crc32c()
            : Ccnx1Signer.of(secret != null ? sharedKey(secret) : passphrase.read(keys.get(0)));
    return (dialect == null ? signer : signer.withDialect(dialect)).withTime(time);
  }

  private NdnSigner ndnSigner() throws IOException {
    if (secret != null) {
      String locator =
          keyName != null
              ? keyName
              : nameEnd(secret) < 0 ? null : secret.substring(0, nameEnd(secret));
      require(locator != null, "--hmac takes NAME=PATH");
      return NdnSigner.of(sharedKey(secret), requireNonNull(locator));
    }
    if (digest || keyName != null) {
      return digest
          ? NdnSigner.digest()
          : NdnSigner.of(passphrase.read(keys.get(0)), requireNonNull(keyName));
    }
    SavedKey saved = SavedKey.read(keys.get(0), certificate, passphrase);
    inputs.addAll(saved.files());
    return saved.certified().orElseGet(() -> NdnSigner.byKeyDigest(saved.key()));
  }

  private SigningKey sharedKey(String option) throws IOException {
    Path saved = Values.path(option.substring(nameEnd(option) + 1));
    inputs.add(saved);
    return SigningKey.readSecret(saved);
  }

  /** Where {@code NAME=PATH} splits; -1 if it is all a path. */
  private static int nameEnd(String option) {
    return new File(option).exists() ? -1 : option.lastIndexOf('=');
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
