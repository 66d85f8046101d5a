package io.sigsift.keyfile;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.bytes.SavedText;
import io.sigsift.capture.Armour;
import io.sigsift.ccnx.CcnxMessage;
import io.sigsift.ccnx.CcnxUri;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.SshWire;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.crypto.key.X509Key;
import io.sigsift.message.Sighting;
import io.sigsift.ndn.packet.CaProfiles;
import io.sigsift.ndn.packet.Certificates;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.site.Site;
import io.sigsift.trust.Anchor;
import io.sigsift.trust.Certificate;
import io.sigsift.wire.Name;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.Types;
import java.io.IOException;
import java.security.InvalidKeyException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The public keys in one file. Every error says what the file is instead. */
public final class KeyFile {
  static final int SAFE_BAG = 128;
  private static final int HEAD_BYTES = 4096;
  static final String PRIVATE = "this is a private key; give its public key or certificate instead";

  /** What {@code ndnsec cert-dump -p} prints above the key. */
  private static final Pattern DUMPED_NAME = Pattern.compile("(?i)Certificate name:\\s+(/\\S+)");

  private static final Pattern JSON = Pattern.compile("\\s*(\\[\\s*)?\\{");

  private static final Pattern TRUSTED_ROOT =
      Pattern.compile(
          "\"mediaType\"\\s*:\\s*\"application\\\\?/vnd\\.dev\\.sigstore\\.trustedroot");

  /** An OpenSSH key, and whatever stands before it on its line. */
  private static final Pattern SSH_KEY =
      Pattern.compile(
          "(?:^|\\s)((?:sk-)?(?:ssh|ecdsa-sha2)-[\\w@.-]{1,60})[ \\t]+(AAAA[A-Za-z0-9+/=]*+)");

  private static final Pattern SSH_KEY_TYPE =
      Pattern.compile("(?:ssh-(?:rsa|dss|ed25519)|ecdsa-sha2-nistp\\d+)(?:\\s|$)");

  final String source;
  final List<Anchor> anchors = new ArrayList<>();

  /** The NDN certificates among them, and whether one was inside something else. */
  private final List<byte[]> certificates = new ArrayList<>();

  private boolean wrapped;

  private KeyFile(String source) {
    this.source = source;
  }

  /** At least one key. */
  public static List<Anchor> parse(byte[] bytes, String source, Consumer<String> warnings)
      throws IOException {
    return read(bytes, source, warnings).anchors;
  }

  /**
   * The NDN certificates of a file that wraps some in a SafeBag or in JSON, which readers of
   * packets do not open; else none.
   */
  public static List<byte[]> wrappedCertificates(byte[] bytes) throws IOException {
    KeyFile file = read(bytes, "", warning -> {});
    if (file.certificates.isEmpty()
        && file.anchors.stream().anyMatch(anchor -> anchor.keyName() != null)) {
      throw new IOException(
          "this printed certificate has no signature, so only --trust can use it; give what 'ndnsec"
              + " cert-dump' writes without -p");
    }
    return file.wrapped ? file.certificates : List.of();
  }

  /** The JSON of a file of Sigstore trusted roots, in UTF-8; null if it is none. */
  static byte @Nullable [] asTrustedRoots(byte[] bytes) {
    String text = SavedText.decode(bytes, 0, bytes.length);
    return JSON.matcher(text).lookingAt() && TRUSTED_ROOT.matcher(text).find()
        ? text.replace("\ufeff", "").getBytes(UTF_8)
        : null;
  }

  /** Whether a path is that of a private key in ndnsec's own folder, beside its pib.db. */
  public static boolean isOfNdnsec(String path) {
    return path.endsWith(".privkey") && path.contains("ndnsec-key-file");
  }

  /** Whether a file is of a sort whose faults {@link #wrappedCertificates} names best. */
  public static boolean looksWrapped(byte[] bytes) {
    String text = SavedText.decode(bytes, 0, Math.min(bytes.length, HEAD_BYTES));
    return (bytes.length > 0 && (bytes[0] & 0xff) == SAFE_BAG)
        || text.contains("\"ca-prefix\"")
        || DUMPED_NAME.matcher(text).find();
  }

  private static KeyFile read(byte[] bytes, String source, Consumer<String> warnings)
      throws IOException {
    KeyFile file = new KeyFile(source);
    String text = SavedText.decode(bytes, 0, bytes.length);
    try {
      if (text.isBlank()) {
        throw new InvalidKeyException("the file is empty");
      } else if (JSON.matcher(text).lookingAt()) {
        if (TRUSTED_ROOT.matcher(text).find()) {
          throw new InvalidKeyException(
              "this is a Sigstore trusted root, which only --trust takes, and without a name");
        }
        JsonKeys.read(text, file);
      } else if (SavedText.isText(text)) {
        file.readSshKeys(text);
        file.readText(text, warnings);
      } else {
        file.readBinary(bytes);
      }
    } catch (InvalidKeyException e) {
      throw new IOException(e.getMessage(), e);
    }
    return file;
  }

  /** The first key in text that another file quotes. */
  static Anchor parsePem(String text, String source) throws IOException, InvalidKeyException {
    KeyFile file = new KeyFile(source);
    file.readText(text, warning -> {});
    return file.anchors.get(0);
  }

  /**
   * Options or principals before a key would restrict it, so such a line is not taken for the bare
   * key.
   */
  private void readSshKeys(String text) throws InvalidKeyException {
    List<String> lines = text.replace("\ufeff", "").lines().map(String::strip).toList();
    for (int i = 0; i < lines.size(); i++) {
      Matcher key = SSH_KEY.matcher(lines.get(i));
      try {
        if (!lines.get(i).startsWith("#") && key.find()) {
          if (key.start() > 0) {
            throw new InvalidKeyException(
                "options and principals before an OpenSSH key are not supported; give the key"
                    + " alone");
          }
          anchors.add(
              Anchor.bare(SshWire.publicKey(Base64.getDecoder().decode(key.group(2))), source));
        } else if (SSH_KEY_TYPE.matcher(lines.get(i)).lookingAt()) {
          throw new InvalidKeyException("the OpenSSH key is damaged");
        }
      } catch (InvalidKeyException | IllegalArgumentException e) {
        throw new InvalidKeyException("line " + (i + 1) + ": " + e.getMessage(), e);
      }
    }
  }

  /** A name that is printed belongs to the first key after it, or to the file's only key. */
  private void readText(String text, Consumer<String> warnings)
      throws IOException, InvalidKeyException {
    List<MatchResult> names = DUMPED_NAME.matcher(text).results().toList();
    InvalidKeyException passedOver =
        readBlocks(names.isEmpty() ? text : text.substring(0, names.get(0).start()));
    for (int i = 0; i < names.size(); i++) {
      int first = anchors.size();
      InvalidKeyException unread =
          readBlocks(
              text.substring(
                  names.get(i).end(),
                  i + 1 < names.size() ? names.get(i + 1).start() : text.length()));
      if (anchors.size() > first || (first == 1 && names.size() == 1)) {
        bindDumpedName(Math.min(first, anchors.size() - 1), names.get(i).group(1));
      } else {
        passedOver =
            unread != null
                ? unread
                : new InvalidKeyException("no key follows the name " + names.get(i).group(1));
      }
    }
    if (anchors.isEmpty()) {
      throw passedOver != null ? passedOver : unknown();
    } else if (passedOver != null) {
      warnings.accept(source + ": some of it was passed over: " + passedOver.getMessage());
    }
  }

  /** Returns what was wrong with the first run of bare base64 that is no key, if there is one. */
  private @Nullable InvalidKeyException readBlocks(String text)
      throws IOException, InvalidKeyException {
    List<Armour.Block> blocks = new ArrayList<>();
    Armour.read(text, blocks::add);
    InvalidKeyException passedOver = null;
    for (Armour.Block block : blocks) {
      if (block.label().contains("PRIVATE") || block.label().equals("NDN KEY")) {
        throw new InvalidKeyException(PRIVATE);
      }
      try {
        if (block.bytes().length == 0) {
          throw new InvalidKeyException("its base64 is damaged");
        } else if (!block.label().endsWith("PARAMETERS")) {
          readBinary(block.bytes());
        }
      } catch (InvalidKeyException e) {
        // A bare run may be a fingerprint or a signature in the text around a key.
        if (!block.label().isEmpty()) {
          throw e;
        }
        passedOver = passedOver == null ? e : passedOver;
      }
    }
    return passedOver;
  }

  private void bindDumpedName(int index, String uri) throws InvalidKeyException {
    try {
      Name name = Name.parse(uri);
      if (anchors.get(index).keyName() == null) {
        anchors.set(
            index,
            anchors
                .get(index)
                .named(
                    name.keyNames().get(0).toBytes(),
                    name.hasKeyMarker(4) ? name.toBytes() : null));
      }
    } catch (IllegalArgumentException e) {
      throw new InvalidKeyException(e.getMessage(), e);
    }
  }

  private void readBinary(byte[] bytes) throws InvalidKeyException {
    switch (bytes[0] & 0xff) {
      case Types.DATA, SAFE_BAG -> readNdnElements(bytes);
      case Der.SEQUENCE -> {
        for (Der elements = new Der(bytes);
            elements.peek() >= 0 && !isTrailingSpace(elements.peek()); ) {
          readDer(elements.element());
        }
      }
      default -> readKeyObject(bytes);
    }
  }

  private void readKeyObject(byte[] bytes) throws InvalidKeyException {
    CcnxMessage object = new CcnxMessage();
    if (object.decode(bytes, 0, bytes.length) != null || !object.isKeyObject) {
      throw unknown();
    }
    add(object.copy(object.content));
    String name = CcnxUri.NOTATION.print(bytes, object.name.from, object.name.to);
    anchors.add(
        anchors.remove(anchors.size() - 1).fromObject(Name.parse(Site.asKeyName(name)).toBytes()));
  }

  /** Certificates, profiles and SafeBags. A SafeBag's certificate comes first, and in the clear. */
  private void readNdnElements(byte[] bytes) throws InvalidKeyException {
    for (Tlv element = new Tlv().over(bytes, 0, bytes.length);
        element.hasNext() && !isTrailingSpace(bytes[element.end]); ) {
      if (!element.next()) {
        throw damaged();
      }
      Tlv inside = new Tlv().inside(element);
      byte[] profiled = CaProfiles.certificateIn(bytes, element.start, element.end);
      if (element.type == SAFE_BAG && inside.next()) {
        readWrapped(Arrays.copyOfRange(bytes, inside.start, inside.end));
      } else if (profiled != null) {
        readWrapped(profiled);
      } else {
        readCertificate(Arrays.copyOfRange(bytes, element.start, element.end));
      }
    }
  }

  void readWrapped(byte[] certificate) throws InvalidKeyException {
    wrapped = true;
    readCertificate(certificate);
  }

  private void readCertificate(byte[] bytes) throws InvalidKeyException {
    NdnPacket packet = new NdnPacket();
    if (packet.decode(bytes, 0, bytes.length) != null) {
      throw damaged();
    }
    if (!Certificates.isCertificate(packet)) {
      throw new InvalidKeyException("this is an NDN packet, but not a certificate");
    }
    Certificate certificate =
        Certificates.read(packet, 0, new Sighting(source, anchors.size() + 1L));
    Instant notAfter =
        certificate.notAfter() == Long.MIN_VALUE
            ? null
            : Instant.ofEpochMilli(certificate.notAfter());
    certificates.add(bytes);
    anchors.add(
        new Anchor(
            certificate.key(),
            certificate.keyDigest(),
            certificate.keyName(),
            certificate.name(),
            certificate.identity(),
            source,
            notAfter,
            Anchor.Usage.ANY));
  }

  private static InvalidKeyException damaged() {
    return new InvalidKeyException("the NDN certificate is damaged or cut short");
  }

  /** Tells the DER structures apart by the tags of their first elements. */
  private void readDer(byte[] der) throws InvalidKeyException {
    Der fields = new Der(der).enter(Der.SEQUENCE);
    int first = fields.peek();
    fields.element();
    int second = fields.peek();
    fields.element();
    if (first == Der.INTEGER && second == Der.INTEGER && fields.peek() < 0) {
      anchors.add(Anchor.bare(VerificationKey.parsePkcs1(der), source));
    } else if (first == Der.INTEGER || second == Der.OCTET_STRING) {
      throw new InvalidKeyException(PRIVATE);
    } else if (second == Der.BIT_STRING) {
      add(der);
    } else {
      X509Key certificate = X509Key.parse(der);
      add(
          certificate.subjectPublicKeyInfo(),
          certificate.notAfter(),
          new Anchor.Usage(null, null, null, der));
    }
  }

  private void add(byte[] encodedKey) throws InvalidKeyException {
    add(encodedKey, null, Anchor.Usage.ANY);
  }

  private void add(byte[] encodedKey, @Nullable Instant notAfter, Anchor.Usage usage)
      throws InvalidKeyException {
    anchors.add(
        new Anchor(
            VerificationKey.parse(encodedKey),
            Hash.SHA256.of(encodedKey),
            null,
            null,
            null,
            source,
            notAfter,
            usage));
  }

  private static boolean isTrailingSpace(int value) {
    return value == '\n' || value == '\r';
  }

  private static InvalidKeyException unknown() {
    return new InvalidKeyException(
        "not a public key or certificate (NDN, PEM, DER, X.509, OpenSSH or JSON)");
  }
}
