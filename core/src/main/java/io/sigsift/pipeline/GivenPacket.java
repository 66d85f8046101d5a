package io.sigsift.pipeline;

import io.sigsift.capture.Input;
import io.sigsift.capture.InputReader;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Failures;
import io.sigsift.packet.Format;
import io.sigsift.packet.Sighting;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * A certificate or key object that an option gave.
 *
 * @param seen its file and position
 * @param format its format
 * @param bytes the packet
 */
public record GivenPacket(Sighting seen, Format format, byte[] bytes) implements Serializable {
  /** In a folder, a file that holds none earns only a warning. */
  static List<GivenPacket> readAll(List<Path> paths, Consumer<String> warnings) throws IOException {
    List<GivenPacket> packets = new ArrayList<>();
    for (Path path : paths) {
      for (Input input : Input.expand(List.of(path))) {
        try {
          read(input, packets);
        } catch (IOException e) {
          if (!Files.isDirectory(path)) {
            throw Failures.in(input.label(), e);
          }
          warnings.accept(input.label() + " is ignored: " + Failures.describe(e));
        }
      }
    }
    return List.copyOf(packets);
  }

  private static void read(Input input, List<GivenPacket> packets) throws IOException {
    int before = packets.size();
    WholePackets sink =
        (origin, format, bytes, from, to) -> {
          long frame = origin.nextRecord();
          if (Formats.holdsKey(format, bytes, from, to)) {
            packets.add(
                new GivenPacket(
                    new Sighting(origin.input, frame),
                    format,
                    Arrays.copyOfRange(bytes, from, to)));
          }
        };
    InputReader reader = Formats.reader(sink, new Coverage());
    try (InputStream in = input.open()) {
      reader.read(input.label(), in);
    }
    reader.finish();
    if (packets.size() == before) {
      throw new IOException("it holds no NDN certificate or CCNx key object");
    }
  }
}
