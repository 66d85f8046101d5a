package io.sigsift.keyfile;

import io.sigsift.bytes.SavedText;
import io.sigsift.capture.Armour;
import io.sigsift.capture.Failures;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Pbes2;
import io.sigsift.crypto.key.PrivateKeyForms;
import io.sigsift.option.Material;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.TlvWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A private key as it was saved: PKCS#8, PKCS#1, SEC 1 or a SafeBag; in DER, PEM or bare base64.
 *
 * @param pkcs8 the key in the clear
 * @param certificates any NDN certificates that came with it, back to back
 */
public record PrivateKeyFile(byte[] pkcs8, byte[] certificates) {
  private static final int ENCRYPTED_KEY = 129;

  /** The passphrase is asked for only if the key is encrypted; null says that there is none. */
  public static PrivateKeyFile read(Path file, Supplier<char @Nullable []> passphrase)
      throws IOException, GeneralSecurityException {
    byte[] key = unarmoured(Material.at(file).read());
    byte[] certificates = certificatesBeside(file);
    Tlv bag = new Tlv().over(key, 0, key.length);
    if (bag.next() && bag.type == KeyFile.SAFE_BAG) {
      Tlv part = new Tlv().inside(bag);
      certificates = part.next() ? Arrays.copyOfRange(key, part.start, part.end) : certificates;
      if (!part.next() || part.type != ENCRYPTED_KEY) {
        throw new InvalidKeyException("the SafeBag is damaged");
      }
      key = part.copyOfValue();
    }
    if (key.length == 0 || key[0] != Der.SEQUENCE) {
      throw new InvalidKeyException("not a private key in PKCS#8, PKCS#1, SEC 1 or a SafeBag");
    }
    if (Pbes2.isEncrypted(key)) {
      char[] given = passphrase.get();
      if (given == null) {
        throw new InvalidKeyException("the key is encrypted, and no passphrase was given");
      }
      key = Pbes2.decrypt(key, given);
    }
    if (new Der(key).enter(Der.SEQUENCE).peek() != Der.INTEGER) {
      throw new InvalidKeyException("this is a public key or a certificate, not a private key");
    }
    return new PrivateKeyFile(PrivateKeyForms.toPkcs8(key), certificates);
  }

  /** What {@code ndnsec import} takes, before base64. */
  public byte[] toSafeBag(char[] passphrase) throws GeneralSecurityException {
    return TlvWriter.element(
        KeyFile.SAFE_BAG,
        certificates,
        TlvWriter.element(ENCRYPTED_KEY, Pbes2.encrypt(pkcs8, passphrase)));
  }

  private static byte[] unarmoured(byte[] saved) throws IOException, InvalidKeyException {
    String text = SavedText.decode(saved, 0, saved.length);
    if (!SavedText.isText(text)) {
      return saved;
    }
    if (text.contains("Proc-Type: 4,ENCRYPTED")) {
      throw new InvalidKeyException(
          "it is encrypted in OpenSSL's old way; 'openssl pkey' converts it");
    }
    List<Armour.Block> blocks = new ArrayList<>();
    Armour.read(text, blocks::add);
    return blocks.stream()
        .filter(block -> block.label().endsWith("PRIVATE KEY"))
        .findFirst()
        .or(() -> blocks.stream().findFirst())
        .map(Armour.Block::bytes)
        .orElse(new byte[0]);
  }

  /** ndnsec keeps them in the folder above that of its keys. */
  private static byte[] certificatesBeside(Path file) throws IOException {
    Path whole = file.toAbsolutePath();
    Path pib = whole.resolveSibling("../pib.db");
    if (!KeyFile.isOfNdnsec(whole.toString()) || !Files.isRegularFile(pib)) {
      return new byte[0];
    }
    try {
      return Pib.read(Material.at(pib).read(), pib).certificates();
    } catch (IOException e) {
      throw Failures.in(pib, e);
    }
  }
}
