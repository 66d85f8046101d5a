package io.sigsift.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** More junk than a small heap has room for, between the certificates of a chain. */
class JunkTest {
  private static final SigningKey ROOT_KEY = SigningKey.fromSeed(KeyAlgorithm.ED25519, 0);
  private static final SigningKey SITE_KEY = SigningKey.fromSeed(KeyAlgorithm.ED25519, 1);

  private static byte[] certify(NdnSigner issuer, String keyName, SigningKey key) {
    return issuer.certificate(
        keyName + "/i/1", key.publicKey(), Instant.EPOCH, Instant.parse("2200-01-01T00:00:00Z"));
  }

  @Test
  void aFileKeepsItsChainAndLiveInputSaysWhatItLost(@TempDir Path folder) throws Exception {
    Path trust = Files.write(folder.resolve("root"), ROOT_KEY.publicKey());
    Path input = folder.resolve("packets");
    byte[] note =
        NdnSigner.of(SITE_KEY, "/org/site/amy/KEY/3").data("/org/site/amy/note", new byte[1]);
    List<byte[]> upwards =
        List.of(
            certify(NdnSigner.of(SITE_KEY, "/org/site/KEY/2"), "/org/site/amy/KEY/3", SITE_KEY),
            certify(NdnSigner.of(SITE_KEY, "/org/KEY/1"), "/org/site/KEY/2", SITE_KEY),
            certify(NdnSigner.byKeyDigest(ROOT_KEY), "/org/KEY/1", SITE_KEY));
    try (OutputStream out = Files.newOutputStream(input)) {
      for (byte[] certificate : upwards) {
        for (int i = 0; i < 300; i++) {
          out.write(
              certify(
                  NdnSigner.digest(),
                  "/" + "j".repeat(20_000) + "/KEY/" + upwards.indexOf(certificate) + "-" + i,
                  SITE_KEY));
        }
        out.write(certificate);
      }
      out.write(note);
    }
    List<String> heap = List.of("-Xmx96m");

    Call file =
        Call.finish(
            Call.process(heap, "verify", "--allow-unsigned", "--trust", trust, input).start());
    Call live =
        Call.finish(
            Call.process(
                    heap,
                    "verify",
                    "--allow-unsigned",
                    "--trust",
                    trust,
                    "--follow",
                    "--key-wait",
                    "0s",
                    input)
                .start());

    assertThat(file.status()).as(file.out() + file.err()).isZero();
    assertThat(file.out()).contains("4 valid");
    assertThat(live.out()).contains("1 valid", "too many certificates");
  }
}
