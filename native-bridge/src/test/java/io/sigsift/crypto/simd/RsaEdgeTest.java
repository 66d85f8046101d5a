package io.sigsift.crypto.simd;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.crypto.TestKey;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.crypto.provider.Providers;
import io.sigsift.crypto.provider.Signing;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
class RsaEdgeTest {
  @ParameterizedTest
  @EnumSource(names = {"RSA2048", "RSA3072", "RSA4096"})
  void comparesEveryByteOfTheBlockAndWantsAValueBelowN(KernelAlgorithm algorithm) throws Exception {
    TestKey pair = TestKey.of(algorithm, 0);
    BigInteger n = new BigInteger(1, pair.key().material);
    int width = pair.key().material.length;
    SignatureCheck good =
        IntStream.range(0, 999)
            .mapToObj(i -> pair.sign(Hash.SHA256, new byte[i]))
            .filter(check -> new BigInteger(1, check.signature).add(n).bitLength() <= 8 * width)
            .findFirst()
            .orElseThrow();
    BigInteger s = new BigInteger(1, good.signature);
    List<byte[]> signatures =
        new ArrayList<>(
            Stream.of(s, s.add(n), n, n.subtract(s), ZERO, ONE)
                .map(value -> Der.fixedWidth(value, width))
                .toList());
    Cipher raw = Cipher.getInstance("RSA/ECB/NoPadding", Providers.conscrypt());
    raw.init(Cipher.DECRYPT_MODE, pair.secret());
    for (int at = 0; at < width; at++) {
      signatures.add(
          raw.doFinal(
              Der.fixedWidth(
                  s.modPow(BigInteger.valueOf(65_537), n).flipBit(8 * at + at % 7), width)));
    }

    Kernels.allAgreeWithConscrypt(
        signatures.stream()
            .map(signature -> Kernels.check(pair.key(), Hash.SHA256, good.message, signature))
            .toList());
  }

  @Test
  void leavesPssToConscrypt() throws Exception {
    TestKey pair = TestKey.of(KernelAlgorithm.RSA2048, 0);
    byte[] message = new byte[3];
    List<SignatureCheck> checks = new ArrayList<>();
    for (Scheme signed : List.of(Scheme.RSA_PKCS1, Scheme.RSA_PSS)) {
      byte[] signature = Signing.sign(pair.secret(), 2048, signed, Hash.SHA256, message);
      for (SignatureCheck check :
          Kernels.copies(Kernels.check(pair.key(), Hash.SHA256, message, signature), 4)) {
        checks.add(check.under(pair.key(), Scheme.RSA_PSS, Hash.SHA256));
      }
    }
    SimdEngine engine =
        new SimdEngine(Kernels.quickest(), new KeyTables(0), Kernels::conscrypt, warning -> {});
    assertThat(Kernels.matchesBy(engine.newSession(), checks))
        .containsExactly(false, false, false, false, true, true, true, true);
  }

  @Test
  void anExponentThatOnlyEndsIn65537IsNotTheKernels() throws Exception {
    SignatureCheck good = TestKey.of(KernelAlgorithm.RSA2048, 0).sign(Hash.SHA256, new byte[3]);
    assertThat(KernelAlgorithm.of(good)).isEqualTo(KernelAlgorithm.RSA2048);
    for (int bit : List.of(32, 64)) {
      VerificationKey other =
          VerificationKey.rsa(
              new BigInteger(1, good.key().material), BigInteger.valueOf(65_537).setBit(bit));
      assertThat(
              KernelAlgorithm.of(
                  Kernels.copies(good, 1).get(0).under(other, Scheme.RSA_PKCS1, Hash.SHA256)))
          .isNull();
    }
  }
}
