package io.sigsift.cli.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FrameNotesTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 7, 400, 1000, 5000})
  void givesEachFrameItsNotesInOrderHoweverLateTheyCame(int notesPerRun) throws IOException {
    Random random = new Random(1);
    Map<Long, List<Short>> expected = new HashMap<>();
    try (FrameNotes notes = new FrameNotes(notesPerRun)) {
      for (short code = 0; code < 3000; code++) {
        long place = random.nextInt(1000);
        notes.add(place, code);
        expected.computeIfAbsent(place, first -> new ArrayList<>()).add(code);
      }

      for (long place = 0; place <= 1000; place += 1 + random.nextInt(2)) {
        assertThat(notes.take(place)).isEqualTo(expected.getOrDefault(place, List.of()));
      }
    }
  }
}
