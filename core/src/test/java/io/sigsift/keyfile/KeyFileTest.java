package io.sigsift.keyfile;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.ROOT_NAME;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.certify;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.sigsift.Verifier;
import io.sigsift.capture.Armour;
import io.sigsift.sign.NdnSigner;
import io.sigsift.trust.Anchor;
import io.sigsift.wire.Name;
import io.sigsift.wire.TlvWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPairGenerator;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class KeyFileTest {
  private static final byte[] CERTIFICATE = certify(ROOT, ROOT_NAME, ROOT_KEY);
  private static final String PEM = Armour.write("PUBLIC KEY", ROOT_KEY.publicKey());
  private static final String BASE64 = Armour.write("", CERTIFICATE);

  private static List<Anchor> parse(byte[] bytes) throws IOException {
    return KeyFile.parse(bytes, "file", warning -> {});
  }

  static Stream<byte[]> savedForms() {
    Stream<String> texts =
        Stream.of(
            PEM,
            BASE64,
            "Our key\n\n" + PEM + "Regards",
            PEM.replace("\n", " "),
            BASE64.replace("\n", ""),
            PEM.indent(4),
            Armour.write("NDN CERT", CERTIFICATE).replaceFirst("\n", "\nName: /org/KEY/root\n\n"));
    return Stream.concat(
        Stream.of(CERTIFICATE, ROOT_KEY.publicKey(), concat(ROOT_KEY.publicKey(), bytes("\n"))),
        texts.flatMap(
            text ->
                Stream.of(
                    bytes(text),
                    bytes(text.replace("\n", "\r\n")),
                    bytes(text.replace('\n', '\r')),
                    bytes("\ufeff" + text),
                    text.getBytes(UTF_16),
                    text.getBytes(UTF_16LE),
                    ("\ufeff" + text).getBytes(UTF_16LE))));
  }

  @ParameterizedTest(name = "form {index}")
  @MethodSource("savedForms")
  void readsAKeyHoweverItWasSaved(byte[] saved) throws IOException {
    assertThat(parse(saved))
        .singleElement()
        .extracting(anchor -> anchor.key().encoded())
        .isEqualTo(ROOT_KEY.publicKey());
  }

  @Test
  void readsEveryKeyOfAFile() throws IOException {
    assertThat(parse(bytes(PEM + BASE64 + BASE64 + PEM))).hasSize(4);
  }

  @Test
  void saysWhatAFileIsInstead() throws Exception {
    byte[] secret = KeyPairGenerator.getInstance("EC").generateKeyPair().getPrivate().getEncoded();

    assertThatThrownBy(() -> parse(secret)).hasMessageContaining("private key");
    assertThatThrownBy(() -> parse(bytes(Armour.write("PRIVATE KEY", secret))))
        .hasMessageContaining("private key");
    assertThatThrownBy(() -> parse(TlvWriter.element(128, TlvWriter.element(129, secret))))
        .hasMessageContaining("damaged");
    assertThatThrownBy(() -> parse(bytes("{\"ca-prefix\": \"/org\"}")))
        .hasMessageContaining("no 'certificate'");
    assertThatThrownBy(() -> parse(ROOT.data("/a", new byte[1])))
        .hasMessageContaining("not a certificate");
    assertThatThrownBy(() -> parse(new byte[0])).hasMessageContaining("empty");
  }

  @Test
  void namesStrayFilesInAKeyFolder(@TempDir Path folder) throws IOException {
    Files.write(folder.resolve("root"), CERTIFICATE);
    Files.writeString(folder.resolve("README"), "keys");
    List<String> warnings = new ArrayList<>();

    assertThat(
            run(
                    Verifier.builder()
                        .trust(folder)
                        .at(NOW.plusSeconds(999_999))
                        .warnings(warnings::add),
                    ROOT.data("/a", new byte[1]))
                .outcomes())
        .containsExactly("valid");
    assertThat(warnings)
        .satisfiesExactly(
            stray -> assertThat(stray).contains("README is ignored"),
            expired -> assertThat(expired).contains("expired"));
  }

  static Stream<UnaryOperator<byte[]>> wrappers() {
    UnaryOperator<byte[]> safeBag =
        certificate -> TlvWriter.element(128, certificate, TlvWriter.element(129, new byte[90]));
    UnaryOperator<byte[]> profile =
        certificate ->
            ROOT.data(
                "/org/CA/INFO/v=1/seg=0",
                concat(
                    TlvWriter.element(131, bytes("An authority")),
                    TlvWriter.element(137, certificate)));
    UnaryOperator<byte[]> json =
        certificate ->
            bytes(
                "{\"ca-prefix\": \"\\/org\", \"certificate\": \""
                    + Armour.write("", certificate).replace("\n", "\\n")
                    + "\"}");
    return Stream.of(
        safeBag,
        profile,
        json,
        certificate -> bytes(Armour.write("", safeBag.apply(certificate))),
        certificate -> bytes(Armour.write("", profile.apply(certificate))),
        certificate ->
            concat(
                bytes("{\"ca-list\": ["),
                json.apply(certify(ROOT, "/org/x/KEY/7", key(7))),
                bytes(","),
                json.apply(certificate),
                bytes("]}")));
  }

  @ParameterizedTest(name = "wrapper {index}")
  @MethodSource("wrappers")
  void aWrappedCertificateServesAsAnchorAndAsLink(UnaryOperator<byte[]> wrapper) {
    Path wrapped = file(wrapper.apply(certify(ROOT, "/org/amy/KEY/1", key(1))));
    byte[] note = NdnSigner.of(key(1), "/org/amy/KEY/1").data("/org/amy/note", new byte[1]);

    assertThat(run(Verifier.builder().at(NOW).trust(wrapped), note).outcomes())
        .containsExactly("valid");
    assertThat(run(trustingRoot().certificates(wrapped), note).outcomes()).containsExactly("valid");
    assertThat(run(Verifier.builder().at(NOW).certificates(wrapped), note).outcomes())
        .containsExactly("untrusted missing-certificate");
  }

  @Test
  void eachPrintedNameBelongsToTheKeyAfterIt() throws IOException {

    byte[] dumps =
        bytes(
            PEM
                + printed("/a/KEY/1/self/v=1", Armour.write("", key(1).publicKey()))
                + printed("/lost/KEY/9/self/v=1", "")
                + printed("/b/KEY/2/self/v=1", Armour.write("", key(2).publicKey())));

    assertThat(parse(dumps))
        .extracting(
            anchor -> anchor.key().encoded(),
            anchor ->
                anchor.keyName() == null ? null : Name.of(anchor.keyName().array()).toString())
        .containsExactly(
            tuple(ROOT_KEY.publicKey(), null),
            tuple(key(1).publicKey(), "/a/KEY/1"),
            tuple(key(2).publicKey(), "/b/KEY/2"));
    assertThatThrownBy(() -> trustingRoot().certificates(file(dumps)).build())
        .hasMessageContaining("only --trust");
  }

  private static String printed(String name, String key) {
    return "Certificate Name:\n  "
        + name
        + "\nPublic Key:\n  Key Type: 256-bit EC\n"
        + key
        + "Validity:\n";
  }
}
