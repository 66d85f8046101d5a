package io.sigsift.jmh.stage;

import io.sigsift.capture.InputReader;
import io.sigsift.capture.InputSource;
import io.sigsift.knowledge.Formats;
import io.sigsift.ledger.Coverage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;

/** The reader alone: it finds packets, and nothing judges them. */
public final class Reading {
  /** Takes each whole packet. The bytes are only lent. */
  public interface Found {
    void packet(byte[] bytes, int from, int to);
  }

  private Reading() {}

  /** Reads a file, or the files of a folder. */
  public static void files(Path path, Found found) throws IOException {
    InputReader reader = reader(found);
    for (InputSource file : InputSource.expand(List.of(path))) {
      try (InputStream in = file.open()) {
        reader.read(file, in);
      }
    }
    reader.finish();
  }

  public static void bytes(byte[] capture, Found found) throws IOException {
    reader(found).read("", new ByteArrayInputStream(capture));
  }

  private static InputReader reader(Found found) {
    return Formats.STANDARD.reader(
        (origin, tag, damage, bytes, from, to) -> {
          if (damage == null) {
            found.packet(bytes, from, to);
          }
        },
        new Coverage());
  }
}
