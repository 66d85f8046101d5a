package io.sigsift.pipeline;

import io.sigsift.capture.Input;
import io.sigsift.capture.InputReader;
import io.sigsift.keyfile.CaProfiles;
import io.sigsift.keyfile.KeyFile;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Failures;
import io.sigsift.packet.Format;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Sighting;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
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
    IOException noKeyFile = null;
    try (InputStream in = input.open()) {
      byte[] head = in.readNBytes(Limits.KEY_FILE_BYTES + 1);
      try {
        for (byte[] certificate :
            head.length > Limits.KEY_FILE_BYTES
                ? List.<byte[]>of()
                : KeyFile.wrappedCertificates(head)) {
          packets.add(
              new GivenPacket(
                  new Sighting(input.label(), packets.size() - before + 1L),
                  Format.NDN,
                  certificate));
        }
      } catch (IOException e) {
        noKeyFile = KeyFile.looksWrapped(head) ? e : null;
      }
      if (packets.size() == before) {
        readPackets(
            input.label(), new SequenceInputStream(new ByteArrayInputStream(head), in), packets);
      }
    } catch (IOException e) {
      throw noKeyFile != null ? noKeyFile : e;
    }
    if (packets.size() == before) {
      throw noKeyFile != null
          ? noKeyFile
          : new IOException("it holds no NDN certificate or CCNx key object");
    }
  }

  private static void readPackets(String label, InputStream in, List<GivenPacket> packets)
      throws IOException {
    WholePackets sink =
        (origin, format, bytes, from, to) -> {
          Sighting seen = new Sighting(origin.input, origin.nextRecord());
          byte[] profiled = format == Format.NDN ? CaProfiles.certificateIn(bytes, from, to) : null;
          if (profiled != null) {
            packets.add(new GivenPacket(seen, format, profiled));
          } else if (Formats.holdsKey(format, bytes, from, to)) {
            packets.add(new GivenPacket(seen, format, Arrays.copyOfRange(bytes, from, to)));
          }
        };
    InputReader reader = Formats.reader(sink, new Coverage());
    reader.read(label, in);
    reader.finish();
  }
}
