package io.sigsift.delivery;

import io.sigsift.Fixtures;
import io.sigsift.Verdict;
import io.sigsift.capture.Input;
import io.sigsift.capture.InputReader;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Packet;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.Formats;
import io.sigsift.pipeline.LonePacket;
import io.sigsift.pipeline.Settings;
import io.sigsift.trust.Discovery;
import io.sigsift.trust.ReplayTable;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A whole verification on the calling thread, which spares each capture the start of a ring. */
final class Reading {
  private static final Configuration CONFIGURATION = configuration();
  private static final Formats FORMATS = new Formats(CONFIGURATION, new Coverage(), Discovery.NONE);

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

  private final ReplayTable replay =
      new ReplayTable(CONFIGURATION.replay(), coverage, Limits.REPLAY_BYTES);
  private final InputReader reader =
      Formats.reader(new LonePacket(CONFIGURATION, FORMATS, this::take), coverage);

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
      for (Input input : Input.expand(List.of(folder))) {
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

  private void take(Packet packet) {
    replay.apply(packet);
    rows.add(new Row(String.valueOf(packet.name()), packet.verdict, packet.passes(false)));
  }

  private static Configuration configuration() {
    Settings settings = new Settings();
    settings.secrets.add(new Settings.KeyPath(Traffic.KEY_NAME, Fixtures.file(Traffic.SECRET)));
    settings.cache = false;
    try {
      return Configuration.load(settings);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
