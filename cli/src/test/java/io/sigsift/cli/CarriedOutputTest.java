package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every output says what carried a record. */
class CarriedOutputTest {
  private static final int USER_LINK_TYPE = 147;

  @TempDir Path folder;
  private Path capture;
  private String trust;

  @BeforeEach
  void writeAForgeryInsideGoodData() throws IOException {
    SigningKey key = SigningKey.fromSeed(KeyAlgorithm.P256, 0);
    byte[] forged =
        NdnSigner.of(SigningKey.fromSeed(KeyAlgorithm.P256, 1), "/KEY/0")
            .data("/inner", new byte[1]);
    byte[] packet = NdnSigner.of(key, "/KEY/0").data("/outer", forged);
    ByteBuffer file =
        ByteBuffer.allocate(40 + packet.length)
            .putInt(0xa1b2c3d4)
            .putInt(0x20004)
            .putLong(0)
            .putInt(9999)
            .putInt(USER_LINK_TYPE);
    file.putLong(0).putInt(packet.length).putInt(packet.length).put(packet);
    capture = Files.write(folder.resolve("capture"), file.array());
    trust = "--trust=/KEY/0=" + Files.write(folder.resolve("key"), key.publicKey());
  }

  @Test
  void inRecords() {
    assertThat(Call.of("verify", trust, "--format=jsonl", capture).out().lines())
        .hasSize(2)
        .last()
        .asString()
        .endsWith(",\"carrier\":\"/outer\",\"carried_in\":\"content\",\"depth\":1}");
    assertThat(Call.of("verify", trust, "--format=csv", capture).out().lines())
        .satisfiesExactly(
            header ->
                assertThat(header)
                    .endsWith(",pae,carrier,carried_in,depth,accepted,identity,issuer,signed_at"),
            outer -> assertThat(outer).endsWith("/KEY/0,,,,,,,,"),
            inner -> assertThat(inner).endsWith("/KEY/0,,/outer,content,1,,,,"));
  }

  @Test
  void inTheTextTheReportAndTheAnnotation() throws IOException {
    Path report = folder.resolve("report");
    Path annotated = folder.resolve("annotated");
    Call call = Call.of("verify", trust, "--report", report, "--annotate", annotated, capture);

    assertThat(call.status()).isEqualTo(1);
    assertThat(call.out()).contains("frame 1  /inner\n      carried in the content of /outer\n");
    assertThat(Files.readString(report))
        .contains("<small>carried in the content of /outer</small>");
    assertThat(Files.readString(annotated, ISO_8859_1))
        .contains("sigsift: valid", "sigsift: invalid (bad-signature), carried in the content");
  }

  @Test
  void inAnExplanation() {
    assertThat(Call.of("explain", trust, "--name=/inner", capture).out())
        .containsPattern("carried +in the content of /outer");
  }

  @Test
  void ignoredItIsAllPayload() {
    assertThat(Call.of("verify", trust, "--carried=ignore", capture).status()).isZero();
    assertThat(Call.of("verify", trust, "--carried=maybe", capture).status()).isEqualTo(2);
  }

  @Test
  void theSummarySaysWhatTheUnrelatedFramesWere() {
    assertThat(Call.of("verify", Call.TESTBED).out()).containsPattern("\nunrelated  \\d+ \\w+.*\n");
  }
}
