package io.sigsift.sigstore;

import static io.sigsift.sigstore.Recorded.IDENTITY;
import static io.sigsift.sigstore.Recorded.ISSUER;
import static io.sigsift.sigstore.Recorded.bundle;
import static io.sigsift.sigstore.Recorded.file;
import static io.sigsift.sigstore.Recorded.member;
import static io.sigsift.sigstore.Recorded.outcome;
import static io.sigsift.sigstore.Recorded.run;
import static io.sigsift.sigstore.Recorded.trusting;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.Packet;
import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.Session;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.keyless.X509;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeylessTest {
  private static final Map<String, String> OUTCOMES =
      Map.of(
          "broken",
              "unreadable-certificate unknown-key wrong-log-entry wrong-log-entry"
                  + " unreadable-evidence bad-inclusion-proof bad-checkpoint bad-checkpoint"
                  + " unreadable-evidence unreadable-evidence valid",
          "certificates",
              "valid valid bad-signature unknown-authority unknown-authority valid"
                  + " authority-not-in-use wrong-key-usage unknown-extension valid"
                  + " bad-transparency-timestamp".repeat(4),
          "log-entries",
              "valid valid valid wrong-log-entry wrong-log-entry wrong-log-entry"
                  + " bad-entry-timestamp bad-entry-timestamp unknown-log bad-inclusion-proof"
                  + " bad-inclusion-proof bad-checkpoint bad-checkpoint bad-inclusion-proof"
                  + " bad-inclusion-proof",
          "times",
              "valid valid valid no-signing-time no-signing-time certificate-expired"
                  + " certificate-not-yet-valid bad-timestamp bad-timestamp bad-timestamp"
                  + " bad-timestamp log-not-in-use log-not-in-use no-log-entry bad-checkpoint");

  @TempDir Path folder;

  private static Result judge(Verifier.Builder options, String bundle) throws IOException {
    return options.build().verify(bundle.getBytes(UTF_8));
  }

  private static Verifier.Builder accepting(String set) {
    return trusting(set).identity(IDENTITY, ISSUER);
  }

  @ParameterizedTest
  @CsvSource({"conscrypt,true", "conscrypt,false", "simd,true", "jdk,true"})
  void eachFaultHasItsReason(String engine, boolean cache) throws IOException {
    for (Map.Entry<String, String> set : OUTCOMES.entrySet()) {
      assertThat(run(accepting(set.getKey()).engine(engine).cache(cache), set.getKey()))
          .extracting(Recorded::outcome)
          .as(set.getKey())
          .containsExactly(set.getValue().split(" "));
    }
  }

  @Test
  void anExplanationShowsEachCheckAndEndsAsTheRecordDoes() throws IOException {
    try (Session session = accepting("times").build().open()) {
      session.keepPackets(result -> true);
      for (int number = 1; number <= 15; number++) {
        Result result = session.verify(Packet.of(bundle("times", number).getBytes(UTF_8)));
        List<String> lines = session.explain(result);

        assertThat(lines.get(lines.size() - 1)).contains(outcome(result));
        assertThat(lines.stream().filter(line -> line.endsWith("<-- fails")))
            .hasSize(result.passes() ? 0 : 1);
        if (number == 1) {
          assertThat(String.join("\n", lines))
              .containsSubsequence(
                  "log entry",
                  "inclusion proof",
                  "checkpoint",
                  "timestamp",
                  "certificate",
                  "transparency",
                  IDENTITY);
        }
      }
    }
  }

  @Test
  void aSigningTimeIsGivenOnlyWhereTheEvidenceProvesTheIdentity() throws IOException {
    Result stranger =
        judge(trusting("certificates").identity("other", ISSUER), bundle("certificates", 1));
    Result forged = judge(accepting("certificates"), bundle("certificates", 5));

    assertThat(stranger.reason()).contains(Reason.WRONG_IDENTITY);
    assertThat(stranger.issuer()).contains(ISSUER);
    assertThat(stranger.signedAt())
        .contains(
            Instant.ofEpochSecond(
                Long.parseLong(member(bundle("certificates", 1), "integratedTime"))));
    assertThat(forged.identity()).contains(IDENTITY);
    assertThat(forged.signedAt()).isEmpty();
  }

  @Test
  void eachIdentityOfAConfigurationCountsOnlyWithItsOwnIssuer() throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("site.toml"),
            "[signer.workflow]\nidentity-regexp = '.*@refs/heads/main'\nissuer = '"
                + ISSUER
                + "'\n"
                + "[signer.person]\n"
                + "identity = 'release@example.org'\n"
                + "issuer = 'https://other.example.org'\n");
    List<Result> records = new ArrayList<>();
    Path sample = Path.of("../datasets/samples/sigstore");

    Verifier.builder()
        .config(config)
        .trust(sample.resolve("trusted_root.json"))
        .build()
        .verify(sample.resolve("bundles.jsonl"), records::add);

    assertThat(records)
        .extracting(Recorded::outcome)
        .startsWith("valid", "wrong-issuer", "wrong-identity");
  }

  @Test
  void aRootAndAnIdentityNeedEachOther() throws IOException {
    Path config = Files.writeString(folder.resolve("site.toml"), "\n[signer.a]\nidentity = 'a'\n");

    assertThatThrownBy(trusting("times")::build).hasMessageContaining("anyone can sign");
    assertThatThrownBy(trusting("times").option("identity", IDENTITY)::build)
        .hasMessageContaining("--issuer");
    assertThatThrownBy(trusting("times").config(config)::build)
        .hasMessageContaining("site.toml:2: an identity needs issuer");
    assertThatThrownBy(trusting("times").option("identity-regexp", "(").option("issuer", "")::build)
        .hasMessageContaining("RE2");
    assertThatThrownBy(
            trusting("times").option("identity-regexp", "((a{999}){999}){999}").option("issuer", "")
                ::build)
        .hasMessageContaining("too large");
    assertThatThrownBy(Verifier.builder().identity(IDENTITY, ISSUER)::build)
        .hasMessageContaining("trusted root");
    assertThatThrownBy(
            accepting("times").option("distrust", file("times", "trusted_root.json").toString())
                ::build)
        .hasMessageContaining("only --trust");
  }

  @Test
  void aRootDoesNotHideWhatIsWrongWithAChainToAPrivateAuthority() throws IOException {
    Path witness = Path.of("../core/src/test/resources/published/witness");
    String expired = Files.readAllLines(witness.resolve("envelopes.jsonl")).get(5);
    String bundle =
        "{\"mediaType\":\"application/vnd.dev.sigstore.bundle.v0.3+json\",\"verificationMaterial\":{\"certificate\":{\"rawBytes\":\""
            + Base64.getEncoder()
                .encodeToString(
                    X509.unwrap(Base64.getDecoder().decode(member(expired, "certificate"))).get(0))
            + "\"}},\"dsseEnvelope\":"
            + expired
            + "}";

    Result result =
        accepting("times")
            .trust(witness.resolve("root.pem"))
            .build()
            .verify(bundle.getBytes(UTF_8));

    assertThat(outcome(result)).isEqualTo("certificate-expired");
  }

  @Test
  void aTrustedKeyWinsOverBadEvidenceAndTheOtherRulesStillHold() throws IOException {
    String unlogged = bundle("times", 14);
    String sound = bundle("times", 1);

    assertThat(
            outcome(
                judge(
                    accepting("times")
                        .trust(Base64.getDecoder().decode(member(unlogged, "rawBytes"))),
                    unlogged)))
        .isEqualTo("valid");
    assertThat(outcome(judge(accepting("times").threshold(2), sound))).isEqualTo("below-threshold");
    assertThat(outcome(judge(accepting("times").payloadType("a/b"), sound)))
        .isEqualTo("payload-type-not-allowed");
    assertThat(
            outcome(judge(accepting("times").option("subject", "sha256:" + "0".repeat(64)), sound)))
        .isEqualTo("wrong-subject");
  }

  @Test
  void distrustOfAnyKeyThatABundleRestsOnRefusesIt() throws IOException {
    String sound = bundle("certificates", 1);
    String root = Files.readString(file("certificates", "trusted_root.json"));
    List<String> outcomes = new ArrayList<>();
    for (Matcher key = Pattern.compile("\"rawBytes\":\\s*\"([^\"]*)\"").matcher(root + sound);
        key.find(); ) {
      Path revoked =
          Files.write(folder.resolve("revoked"), Base64.getDecoder().decode(key.group(1)));
      outcomes.add(
          outcome(judge(accepting("certificates").option("distrust", revoked.toString()), sound)));
    }

    // The log, the authority's two certificates, the transparency log, and the signer.
    assertThat(outcomes)
        .filteredOn(outcome -> !outcome.equals("valid"))
        .containsExactlyInAnyOrder(
            "distrusted", "distrusted", "distrusted", "distrusted", "bad-transparency-timestamp");
  }

  @Test
  void evidenceThatTwoReadersCouldSeeDifferentlyIsMalformed() throws IOException {
    String sound = bundle("certificates", 1);

    for (String member :
        List.of("mediaType", "verificationMaterial", "integratedTime", "tlogEntries")) {
      String twice =
          sound.replaceFirst("\"" + member + "\"", "\"" + member + "\":null,\"" + member + "\"");
      assertThat(judge(accepting("certificates"), twice).verdict())
          .as(member)
          .isEqualTo(Verdict.MALFORMED);
    }
  }

  @Test
  void aVerifierTakesItsRootsToAnotherMachineAndChecksTheirChainsOnce()
      throws IOException, ClassNotFoundException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    new ObjectOutputStream(bytes).writeObject(accepting("log-entries").cache(false).build());
    Verifier travelled =
        (Verifier)
            new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    Packet sound = Packet.of(bundle("log-entries", 1).getBytes(UTF_8));

    try (Session session = travelled.open()) {
      assertThat(session.verifyAll(List.of(sound, sound, sound))).allMatch(Result::passes);
      assertThat(session.counters().verifications()).isEqualTo(3 * 5 + 1);
    }
  }

  @Test
  void noPieceCrashesWhereverItIsCutOrChanged() {
    Random random = new Random(1);
    for (byte[] seed : Targets.seeds()) {
      assertThat(Targets.run(seed)).isTrue();
      for (int i = 0; i < 150; i++) {
        byte[] changed = seed.clone();
        changed[1 + random.nextInt(seed.length - 1)] ^= (byte) (1 << random.nextInt(8));
        Targets.run(i % 3 == 0 ? Arrays.copyOf(seed, 1 + random.nextInt(seed.length)) : changed);
      }
    }
  }
}
