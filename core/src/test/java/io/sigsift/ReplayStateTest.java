package io.sigsift;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.outcome;
import static io.sigsift.Fixtures.trustingRoot;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.sign.InterestFields;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Replay state that goes from one session to the next in a file. */
class ReplayStateTest {
  private static final byte[] X = new byte[1];

  @TempDir Path folder;

  private Path state() {
    return folder.resolve("state");
  }

  private static Verifier.Builder live() {
    return trustingRoot().at(null);
  }

  private static Session open(Verifier.Builder options, Path state) throws IOException {
    Session session = options.build().open(Session.Mode.RESTARTED);
    session.takeOver(state);
    return session;
  }

  private static String ask(Session session, InterestFields fields) {
    return outcome(session.verify(Packet.of(ROOT.interest("/do", X, fields))));
  }

  private static InterestFields at(Instant time) {
    return InterestFields.none().withTime(time);
  }

  private static InterestFields nonce(int number) {
    return InterestFields.none().withNonce(ByteBuffer.allocate(8).putInt(number).array());
  }

  /** What a process that is killed now would leave behind. */
  private Path remains() throws IOException {
    return Files.copy(state(), folder.resolve("remains"), StandardCopyOption.REPLACE_EXISTING);
  }

  @Test
  void afterAnOrderlyEndOnlyWhatWasAdmittedIsReplayed() throws Exception {
    Instant first;
    try (Session before = open(live(), state())) {
      first = Instant.now();
      assertThat(ask(before, at(first.minusSeconds(5)))).isEqualTo("replayed before-start");
      assertThat(List.of(ask(before, at(first)), ask(before, nonce(1)))).containsOnly("valid");
    }
    Thread.sleep(5);

    // The second start reads the journal, and the third the snapshot that the second made.
    for (int start = 1; start <= 2; start++) {
      try (Session after = open(live(), state())) {
        assertThat(ask(after, at(first))).isEqualTo("replayed stale-timestamp");
        assertThat(ask(after, nonce(1))).isEqualTo("replayed repeated-nonce");
        assertThat(ask(after, at(first.plusMillis(start)))).isEqualTo("valid");
      }
    }
  }

  @Test
  void aKilledProcessLosesNothingAndItsSuccessorDistrustsEarlierDates() throws Exception {
    try (Session killed = open(live(), state())) {
      Instant first = Instant.now();
      ask(killed, at(first));
      ask(killed, nonce(1));
      ask(killed, InterestFields.none().withSequenceNumber(5));
      Thread.sleep(5);

      for (int zeros : new int[] {0, 3, 8, 4096}) {
        Files.write(remains(), new byte[zeros], StandardOpenOption.APPEND);
        try (Session after = open(live(), folder.resolve("remains"))) {
          assertThat(ask(after, nonce(1))).isEqualTo("replayed repeated-nonce");
          assertThat(ask(after, InterestFields.none().withSequenceNumber(5)))
              .isEqualTo("replayed stale-sequence-number");
          assertThat(ask(after, at(first.plusMillis(1)))).isEqualTo("replayed before-start");
        }
      }
    }
  }

  @Test
  void anotherScopeCannotRelyOnTheOldState() throws Exception {
    Packet command;
    try (Session before = open(live(), state())) {
      command = Packet.of(ROOT.interest("/do", X, at(Instant.now()))).to(7);
      assertThat(outcome(before.verify(command))).isEqualTo("valid");
    }
    Thread.sleep(5);

    try (Session after = open(live().replay(ReplayScope.GLOBAL), state())) {
      assertThat(outcome(after.verify(command))).isEqualTo("replayed before-start");
    }
  }

  @Test
  void theFileStaysSmallAndForgottenNoncesStayKnown() throws IOException {
    IntFunction<InterestFields> large =
        i -> InterestFields.none().withNonce(ByteBuffer.allocate(8000).putInt(i).array());
    try (Session before = open(live().nonceWindow(2), state())) {
      assertThat(IntStream.range(0, 1200).mapToObj(i -> ask(before, large.apply(i))))
          .containsOnly("valid");
      assertThat(Files.size(state())).isLessThan(5 << 20);

      try (Session after = open(live().nonceWindow(2), remains())) {
        assertThat(IntStream.range(0, 1200).mapToObj(i -> ask(after, large.apply(i))))
            .containsOnly("replayed repeated-nonce");
      }
    }
  }

  @Test
  void aFileThatIsDamagedOrOfAnotherKindIsRefusedAndKept() throws IOException {
    byte[] unended;
    try (Session before = open(live(), state())) {
      IntStream.range(0, 3).forEach(i -> ask(before, nonce(i)));
      unended = Files.readAllBytes(state());
    }
    byte[] whole = Files.readAllBytes(state());
    for (int at = 25; at < whole.length - 8; at++) {
      Files.write(state(), Fixtures.flip(whole, at));
      assertThatThrownBy(() -> Session.checkReplayState(state()))
          .hasMessageContaining("is damaged");
    }
    Files.write(state(), Arrays.copyOf(unended, unended.length - 9));
    Session.checkReplayState(state());
    assertThatThrownBy(() -> Session.checkReplayState(folder.resolve("no/state")))
        .hasMessageContaining("no such file or folder");
    Map<String, byte[]> faults =
        Map.of(
            "not replay state", "trust = []".getBytes(UTF_8),
            "later release", "sigsift replay state 2\n".getBytes(UTF_8),
            "is damaged", Fixtures.flip(unended, unended.length - 120));

    for (Map.Entry<String, byte[]> fault : faults.entrySet()) {
      Files.write(state(), fault.getValue());
      assertThatThrownBy(() -> open(live(), state()))
          .hasMessageContainingAll(state().toString(), fault.getKey());
      assertThat(state()).hasBinaryContent(fault.getValue());
    }
  }

  @Test
  void twoSessionsCannotShareAFile() throws IOException {
    try (Session first = open(live(), state())) {
      assertThatThrownBy(() -> open(live(), state())).hasMessageContaining("another session");
      assertThat(ask(first, nonce(1))).isEqualTo("valid");
    }
  }
}
