package io.sigsift.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VectorsTest {
  @ParameterizedTest
  @ValueSource(strings = {"conscrypt", "jdk"})
  void agreesWithTheEcdsaVectors(String engine) throws Exception {
    int checked = 0;
    for (Map<String, String> vector : Vectors.read("ecdsa-SigVer.rsp")) {
      String[] section = vector.get("section").replace("-", "").split(",");
      if (section[0].matches("P(224|256|384|521)")) {
        Curve curve = Curve.valueOf(section[0]);
        Outcome outcome =
            Checks.outcome(
                engine,
                Vectors.ecKey(curve, vector),
                Scheme.ECDSA,
                Hash.valueOf(section[1]),
                Vectors.bytes(vector, "Msg"),
                Vectors.ecSignature(vector));
        assertThat(outcome)
            .as("%s", vector)
            .isEqualTo(
                curve == Curve.P224 && engine.equals("jdk")
                    ? Outcome.UNSUPPORTED
                    : expected(vector));
        checked++;
      }
    }
    System.out.println(engine + ": " + checked + " ECDSA vectors");
    assertThat(checked).isGreaterThanOrEqualTo(45);
  }

  @ParameterizedTest
  @CsvSource({"conscrypt,pkcs1", "jdk,pkcs1", "conscrypt,pss", "jdk,pss"})
  void agreesWithTheRsaVectors(String engine, String padding) throws Exception {
    int checked = 0;
    for (Map<String, String> vector : Vectors.read("rsa-" + padding + "-SigVer.rsp")) {
      Hash hash = Hash.valueOf(vector.get("SHAAlg"));
      if (padding.equals("pkcs1") || Vectors.bytes(vector, "SaltVal").length == hash.length()) {
        VerificationKey key =
            VerificationKey.rsa(Vectors.number(vector, "n"), Vectors.number(vector, "e"));
        Outcome outcome =
            Checks.outcome(
                engine,
                key,
                padding.equals("pss") ? Scheme.RSA_PSS : Scheme.RSA_PKCS1,
                hash,
                Vectors.bytes(vector, "Msg"),
                Vectors.bytes(vector, "S"));
        assertThat(outcome).as("%s", vector).isEqualTo(expected(vector));
        checked++;
      }
    }
    System.out.println(engine + ": " + checked + " RSA " + padding + " vectors");
    assertThat(checked).isPositive();
  }

  private static Outcome expected(Map<String, String> vector) {
    return Vectors.passes(vector) ? Outcome.MATCH : Outcome.MISMATCH;
  }
}
