package io.sigsift.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * A program written against a release keeps working. Each file in {@code src/test/released} holds
 * the {@link Surface} of one release, and never changes.
 */
class PromiseTest {
  @Test
  void allThatAReleaseOfferedIsStillThere() throws Exception {
    List<String> offered = Surface.lines();
    Files.write(Path.of("target/surface.txt"), offered);

    try (Stream<Path> files = Files.list(Path.of("src/test/released"))) {
      assertThat(files.toList())
          .isNotEmpty()
          .allSatisfy(
              release -> {
                List<String> promised = Files.readAllLines(release);
                assertThat(
                        promised.stream()
                            .filter(
                                line ->
                                    !offered.contains(line)
                                        && !offered.contains(line.replaceFirst(" required$", ""))))
                    .as("gone since %s", release.getFileName())
                    .isEmpty();
                assertThat(
                        offered.stream()
                            .filter(
                                line ->
                                    !promised.contains(line)
                                        && line.endsWith(" required")
                                        && promised.stream()
                                            .anyMatch(old -> old.startsWith(commandOf(line)))))
                    .as("newly required")
                    .isEmpty();
              });
    }
  }

  private static String commandOf(String flag) {
    return flag.substring(0, flag.indexOf(" -") + 1);
  }
}
