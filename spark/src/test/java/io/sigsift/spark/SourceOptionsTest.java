package io.sigsift.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SourceOptionsTest {
  @Test
  void aCommaSeparatesValuesUnlessItLiesInTheNameOfAFile(@TempDir Path folder) throws IOException {
    Path key = Files.createFile(folder.resolve("a,b=c,d"));
    assertThat(SourceOptions.split("trust", "x," + key + ",/n=" + key + ",y"))
        .containsExactly("x", key.toString(), "/n=" + key, "y");
  }

  @Test
  void theVerdictsOfARuleStayTogether() {
    assertThat(SourceOptions.split("accept", "no-key,digest=/a,unsigned=/b"))
        .containsExactly("no-key,digest=/a", "unsigned=/b");
  }

  @Test
  void aLabelledValueIsTakenAsItStands() {
    assertThatThrownBy(
            () -> new SourceOptions(Map.of("path", "x", "trust.1", "a,b")).verifier.build())
        .hasMessageContaining("a,b: no such file");
  }

  @Test
  void onlyARepeatableOptionTakesALabel() {
    assertThatThrownBy(() -> new SourceOptions(Map.of("path", "x", "engine.1", "jdk")))
        .hasMessageContaining("no such option as 'engine.1'");
  }
}
