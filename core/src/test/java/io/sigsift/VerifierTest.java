package io.sigsift;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.ROOT_NAME;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.certify;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.travelled;
import static io.sigsift.Fixtures.trustingRoot;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.crypto.key.Der;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.X509EncodedKeySpec;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.security.auth.x500.X500Principal;
import org.junit.jupiter.api.Test;

class VerifierTest {
  private static final String AMY = "/org/amy/KEY/1";
  private static final NdnSigner BY_AMY = NdnSigner.of(key(1), AMY);
  private static final byte[] X = new byte[1];
  private static final byte[] NOTE = BY_AMY.data("/org/amy/note", X);
  private static final byte[] CERTIFICATE = certify(ROOT, AMY, key(1));
  private static final byte[] GOOD = ROOT.data("/good", X);
  private static final String ONLY_GOOD =
      "rule\n{\nid only\nfor data\nfilter\n{\ntype name\nname /good\nrelation equal\n}\n"
          + "checker\n{\ntype customized\nkey-locator\n{\ntype name\nregex <>*\n}\n}\n}\n";

  private static List<String> outcomes(Verifier verifier, byte[]... packets) {
    return Stream.of(packets).map(verifier::verify).map(Fixtures::outcome).toList();
  }

  @Test
  void keysSecretsCertificatesAndPoliciesNeedNoFile() throws Exception {
    PublicKey root =
        KeyFactory.getInstance("EC").generatePublic(new X509EncodedKeySpec(ROOT_KEY.publicKey()));
    byte[] secret = bytes("secret");
    Verifier.Builder options =
        Verifier.builder()
            .at(NOW)
            .trust(ROOT_NAME, root)
            .certificates(CERTIFICATE)
            .hmac("/h", secret);
    byte[] shared = NdnSigner.of(SigningKey.hmac(secret), "/h").data("/s", X);
    secret[0]++;

    assertThat(outcomes(options.build(), GOOD, NOTE, shared)).containsOnly("valid");
    assertThat(outcomes(options.policy(bytes(ONLY_GOOD)).build(), GOOD, ROOT.data("/bad", X)))
        .containsExactly("valid", "untrusted name-not-allowed");
    assertThat(
            outcomes(
                Verifier.builder().trust(root).build(), DsseSigner.of(ROOT_KEY).envelope("a/b", X)))
        .containsExactly("valid");
    assertThat(outcomes(Verifier.builder().trust(CERTIFICATE).build(), NOTE))
        .containsExactly("valid");
  }

  @Test
  void anX509CertificateGivesItsKeyAndWarnsOfItsEnd() throws Exception {
    byte[] algorithm = Der.encode(Der.SEQUENCE, Der.oid("2a8648ce3d040302"));
    byte[] name = new X500Principal("CN=root").getEncoded();
    byte[] date = Der.encode(0x17, bytes("200101000000Z"));
    byte[] der =
        Der.encode(
            Der.SEQUENCE,
            Der.encode(
                Der.SEQUENCE,
                Der.integer(BigInteger.ONE),
                algorithm,
                name,
                Der.encode(Der.SEQUENCE, date, date),
                name,
                ROOT_KEY.publicKey()),
            algorithm,
            Der.encode(Der.BIT_STRING, new byte[9]));
    X509Certificate certificate =
        (X509Certificate)
            CertificateFactory.getInstance("X.509")
                .generateCertificate(new ByteArrayInputStream(der));
    List<String> warnings = new ArrayList<>();

    assertThat(
            outcomes(
                Verifier.builder().warnings(warnings::add).trust(ROOT_NAME, certificate).build(),
                GOOD))
        .containsExactly("valid");
    assertThat(warnings).singleElement().asString().contains(ROOT_NAME, "expired on 2020");
  }

  @Test
  void aNameIsWrittenAsBytesOnlyIfItIsAUriThatFits() throws IOException {
    Verifier verifier = trustingRoot().build();
    byte[] line = bytes("name:" + " ".repeat(40));

    assertThat(new String(line, 0, verifier.verify(GOOD).writeUri(line, 5), UTF_8))
        .isEqualTo("name:/good");
    assertThat(verifier.verify(GOOD).writeUri(line, line.length - 4)).isEqualTo(-1);
    assertThat(verifier.verify(DsseSigner.of(ROOT_KEY).envelope("/a\"b", X)).writeUri(line, 0))
        .isEqualTo(-1);
  }

  @Test
  void wrongBytesAreNamedWithTheirCause() {
    assertThatThrownBy(Verifier.builder().trust(ROOT_KEY.privateKey())::build)
        .hasMessageContainingAll("the given key", "private key");
    assertThatThrownBy(Verifier.builder().certificates(GOOD)::build)
        .hasMessageContainingAll("the given certificates", "holds no");
    assertThatThrownBy(Verifier.builder().hmac("/h", new byte[0])::build)
        .hasMessageContainingAll("/h", "empty");
    assertThatThrownBy(
            Verifier.builder().policy(bytes(ONLY_GOOD + "trust-anchor\n{\ntype dir\ndir .\n}\n"))
                ::build)
        .hasMessageContainingAll("the given policy", "absolute");
  }

  @Test
  void optionsAsTextAreCheckedForFormAtOnceAndForRangeOnBuilding() throws IOException {
    Verifier verifier =
        Verifier.builder()
            .option("threads", "9")
            .option("threads", "3")
            .option("cache-size", "1000")
            .build();

    assertThat(List.of(verifier.threads(), verifier.cacheSize())).containsExactly(3, 1024);
    assertThat(Option.all()).extracting(Option::name).doesNotHaveDuplicates();
    assertThatThrownBy(() -> Verifier.builder().option("trsut", "x"))
        .hasMessageContaining("no such option");
    assertThatThrownBy(() -> Verifier.builder().option("replay", "x"))
        .hasMessageContaining("neither receiver nor global nor off");
    assertThatThrownBy(Verifier.builder().option("threshold", "0")::build)
        .hasMessageContaining("at least 1");
  }

  @Test
  void aBuilderThatIsUsedAgainLeavesEarlierVerifiersAlone() throws IOException {
    Verifier.Builder options = Verifier.builder();
    Verifier empty = options.build();
    options.trust(ROOT_NAME, file(ROOT_KEY.publicKey()));

    assertThat(empty.rules().files()).isEmpty();
    assertThat(options.policy((Path) null).build().verify(GOOD).passes()).isTrue();
    assertThat(options.build().rules().files()).hasSize(1);
  }

  @Test
  void itTravelsWithAllThatItsFilesHeld() throws IOException {
    Path key = file(ROOT_KEY.publicKey());
    Path policy =
        file(
            bytes(
                ONLY_GOOD
                    + "trust-anchor\n{\ntype file\nfile-name "
                    + file(CERTIFICATE)
                    + "\n}\n"));
    Verifier verifier =
        Verifier.builder().trust(ROOT_NAME, key).policy(policy).threshold(2).build();
    Files.delete(key);
    Files.delete(policy);

    assertThat(
            outcomes(
                travelled(verifier),
                GOOD,
                BY_AMY.data("/good", X),
                ROOT.data("/bad", X),
                DsseSigner.of(ROOT_KEY).envelope("a/b", X)))
        .containsExactly(
            "valid", "valid", "untrusted name-not-allowed", "untrusted below-threshold");
  }

  @Test
  void theCertificatesOfOneInputCanBeSharedWithAnotherVerifier() throws IOException {
    Verifier verifier = trustingRoot().build();

    List<byte[]> found =
        verifier.certificatesIn(Input.files(file(NOTE, CERTIFICATE, CERTIFICATE)).get(0));

    assertThat(found).containsExactly(CERTIFICATE);
    assertThat(outcomes(verifier.withCertificates(found), NOTE)).containsExactly("valid");
    assertThat(outcomes(verifier, NOTE)).containsExactly("no-key unknown-key");
    assertThatThrownBy(() -> verifier.withCertificates(List.of(CERTIFICATE, NOTE)))
        .hasMessageContaining("packet 2");
  }
}
