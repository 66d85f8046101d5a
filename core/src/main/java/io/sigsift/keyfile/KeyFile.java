package io.sigsift.keyfile;

import io.sigsift.capture.Armour;
import io.sigsift.capture.Input;
import io.sigsift.ccnx.CcnxMessage;
import io.sigsift.crypto.Der;
import io.sigsift.crypto.Hash;
import io.sigsift.crypto.VerificationKey;
import io.sigsift.crypto.X509Key;
import io.sigsift.ndn.Certificates;
import io.sigsift.ndn.Name;
import io.sigsift.ndn.NdnPacket;
import io.sigsift.ndn.Tlv;
import io.sigsift.ndn.Types;
import io.sigsift.packet.Limits;
import io.sigsift.packet.SavedText;
import io.sigsift.packet.Sighting;
import io.sigsift.trust.Anchor;
import io.sigsift.trust.Certificate;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.InvalidKeyException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The public keys in one file. Every error says what the file is instead. */
public final class KeyFile {
  private static final int SAFE_BAG = 128;
  static final String PRIVATE = "this is a private key; give its public key or certificate instead";

  /** What {@code ndnsec cert-dump -p} prints above the key. */
  private static final Pattern DUMPED_NAME = Pattern.compile("(?i)Certificate name:\\s+(/\\S+)");

  private static final Pattern JSON = Pattern.compile("\\s*(\\[\\s*)?\\{");

  private final String source;
  private final List<Anchor> anchors = new ArrayList<>();

  private KeyFile(String source) {
    this.source = source;
  }

  /** Reads a small file whole. */
  public static byte[] readBytes(Input input) throws IOException {
    try (InputStream in = input.open()) {
      byte[] bytes = in.readNBytes(Limits.KEY_FILE_BYTES + 1);
      if (bytes.length > Limits.KEY_FILE_BYTES) {
        throw new IOException(
            "larger than " + (Limits.KEY_FILE_BYTES >> 20) + " MiB, so no key file");
      }
      return bytes;
    }
  }

  public static byte[] readBytes(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException("a folder, where a file is needed");
    }
    return readBytes(Input.expand(List.of(file)).get(0));
  }

  /** At least one key. */
  public static List<Anchor> parse(byte[] bytes, String source, Consumer<String> warnings)
      throws IOException {
    KeyFile file = new KeyFile(source);
    String text = SavedText.decode(bytes, 0, bytes.length);
    try {
      if (text.isBlank()) {
        throw new InvalidKeyException("the file is empty");
      } else if (JSON.matcher(text).lookingAt()) {
        return JsonKeys.parse(text, source);
      } else if (SavedText.isText(text)) {
        file.readText(text, warnings);
      } else {
        file.readBinary(bytes);
      }
    } catch (InvalidKeyException e) {
      throw new IOException(e.getMessage(), e);
    }
    return file.anchors;
  }

  /** The first key in text that another file quotes. */
  static Anchor parsePem(String text, String source) throws IOException, InvalidKeyException {
    KeyFile file = new KeyFile(source);
    file.readText(text, warning -> {});
    return file.anchors.get(0);
  }

  private void readText(String text, Consumer<String> warnings)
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
    if (anchors.isEmpty()) {
      throw passedOver != null ? passedOver : unknown();
    }
    Matcher dumped = DUMPED_NAME.matcher(text);
    if (anchors.size() == 1 && anchors.get(0).keyName() == null && dumped.find()) {
      bindDumpedName(dumped.group(1));
    } else if (passedOver != null) {
      warnings.accept(source + ": some base64 in it was passed over: " + passedOver.getMessage());
    }
  }

  private void bindDumpedName(String uri) throws InvalidKeyException {
    try {
      anchors.set(0, anchors.get(0).named(Name.parse(uri).keyNames().get(0).toBytes()));
    } catch (IllegalArgumentException e) {
      throw new InvalidKeyException(e.getMessage(), e);
    }
  }

  private void readBinary(byte[] bytes) throws InvalidKeyException {
    switch (bytes[0] & 0xff) {
      case Types.DATA -> readCertificates(bytes);
      case Der.SEQUENCE -> {
        for (Der elements = new Der(bytes);
            elements.peek() >= 0 && !isTrailingSpace(elements.peek()); ) {
          readDer(elements.element());
        }
      }
      case SAFE_BAG ->
          throw new InvalidKeyException(
              "this is a SafeBag, which holds a private key; give the certificate from 'ndnsec"
                  + " cert-dump' instead");
      default -> readKeyObject(bytes);
    }
  }

  private void readKeyObject(byte[] bytes) throws InvalidKeyException {
    CcnxMessage object = new CcnxMessage();
    if (object.decode(bytes, 0, bytes.length) != null || !object.isKeyObject) {
      throw unknown();
    }
    add(object.copy(object.content), null);
  }

  private void readCertificates(byte[] bytes) throws InvalidKeyException {
    NdnPacket packet = new NdnPacket();
    for (Tlv element = new Tlv().over(bytes, 0, bytes.length);
        element.hasNext() && !isTrailingSpace(bytes[element.end]); ) {
      if (!element.next() || packet.decode(bytes, element.start, element.end) != null) {
        throw new InvalidKeyException("the NDN certificate is damaged or cut short");
      }
      if (!Certificates.isCertificate(packet)) {
        throw new InvalidKeyException("this is an NDN packet, but not a certificate");
      }
      Certificate certificate =
          Certificates.read(packet, element.start, new Sighting(source, anchors.size() + 1L));
      Instant notAfter =
          certificate.notAfter() == Long.MIN_VALUE
              ? null
              : Instant.ofEpochMilli(certificate.notAfter());
      anchors.add(
          new Anchor(
              certificate.key(),
              certificate.keyDigest(),
              certificate.keyName(),
              certificate.name(),
              source,
              notAfter,
              Anchor.Usage.ANY));
    }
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
      add(der, null);
    } else {
      X509Key certificate = X509Key.parse(der);
      add(certificate.subjectPublicKeyInfo(), certificate.notAfter());
    }
  }

  private void add(byte[] encodedKey, @Nullable Instant notAfter) throws InvalidKeyException {
    anchors.add(
        new Anchor(
            VerificationKey.parse(encodedKey),
            Hash.SHA256.of(encodedKey),
            null,
            null,
            source,
            notAfter,
            Anchor.Usage.ANY));
  }

  private static boolean isTrailingSpace(int value) {
    return value == '\n' || value == '\r';
  }

  private static InvalidKeyException unknown() {
    return new InvalidKeyException(
        "not a public key or certificate (NDN, PEM, DER, X.509 or JSON)");
  }
}
