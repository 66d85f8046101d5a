package io.sigsift.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.crypto.key.Curve;
import java.security.AlgorithmParameters;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.ECParameterSpec;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CurveTest {
  @ParameterizedTest
  @EnumSource
  void hasTheNumbersThatTheJdkHas(Curve curve) throws Exception {
    AlgorithmParameters named = AlgorithmParameters.getInstance("EC");
    named.init(new ECGenParameterSpec(curve.standardName()));
    ECParameterSpec expected = named.getParameterSpec(ECParameterSpec.class);

    assertThat(curve.parameters().getCurve()).isEqualTo(expected.getCurve());
    assertThat(curve.parameters().getGenerator()).isEqualTo(expected.getGenerator());
    assertThat(curve.parameters().getOrder()).isEqualTo(expected.getOrder());
    assertThat(curve.parameters().getCofactor()).isEqualTo(expected.getCofactor());
  }
}
