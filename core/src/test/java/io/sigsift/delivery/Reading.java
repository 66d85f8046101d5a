package io.sigsift.delivery;

import io.sigsift.Fixtures;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.capture.InputReader;
import io.sigsift.capture.InputSource;
import io.sigsift.knowledge.Configuration;
import io.sigsift.knowledge.Formats;
import io.sigsift.knowledge.Knowledge;
import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Judgement;
import io.sigsift.pipeline.CallingThread;
import io.sigsift.replay.Claim;
import io.sigsift.replay.ReplayTable;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A whole verification on the calling thread, which spares each capture the start of a ring. */
final class Reading {
  private static final Configuration CONFIGURATION =
      Fixtures.configuration(
          Verifier.builder().hmac(Traffic.KEY_NAME, Traffic.SECRET).cache(false));
  private static final Knowledge KNOWLEDGE = new Knowledge(CONFIGURATION);

  /** What a test compares of a record. */
  record Row(String name, Verdict verdict, boolean passes) implements Comparable<Row> {
    @Override
    public int compareTo(Row other) {
      return name.equals(other.name)
          ? verdict.compareTo(other.verdict)
          : name.compareTo(other.name);
    }

    Row withoutReplay() {
      return verdict == Verdict.REPLAYED ? new Row(name, Verdict.VALID, true) : this;
    }
  }

  final List<Row> rows = new ArrayList<>();
  final Coverage coverage = new Coverage();

  private final ReplayTable replay = new ReplayTable(Limits.REPLAY_BYTES);
  private final CallingThread intake =
      new CallingThread(KNOWLEDGE, (judgement, knowledge) -> take(judgement));
  private final InputReader reader =
      Formats.STANDARD.reader(
          (origin, tag, damage, bytes, from, to) -> {
            intake.accept(origin, tag, damage, bytes, from, to);
            intake.flush();
          },
          coverage);

  private Reading() {}

  /** Several files are written to a folder as one rotated capture, under names out of order. */
  static Reading of(List<byte[]> files) throws IOException {
    Reading reading = new Reading();
    if (files.size() == 1) {
      reading.reader.read("", new ByteArrayInputStream(files.get(0)));
    } else {
      Path folder = Files.createTempDirectory("sigsift-rotated");
      for (int i = 0; i < files.size(); i++) {
        Files.write(folder.resolve("trace.pcap" + (8 + i)), files.get(i));
      }
      for (InputSource input : InputSource.expand(List.of(folder))) {
        try (InputStream in = input.open()) {
          reading.reader.read(input, in);
        }
        Files.delete(input.path());
      }
      Files.delete(folder);
    }
    reading.reader.finish();
    return reading;
  }

  private void take(Judgement judgement) {
    boolean replayed =
        judgement.freshness() != null
            && replay.admit(
                    Claim.of(judgement.freshness(), judgement.message()), CONFIGURATION.replay())
                != null;
    Verdict verdict = replayed ? Verdict.REPLAYED : judgement.verdict();
    rows.add(
        new Row(
            String.valueOf(judgement.name()),
            verdict,
            CONFIGURATION.passes(judgement.kind(), verdict)));
  }
}
