package io.sigsift.delivery;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import io.sigsift.capture.InputReader;
import io.sigsift.knowledge.Formats;
import io.sigsift.ledger.Coverage;
import io.sigsift.message.PacketSink;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The packets that are cut from a TCP stream, back to back, are the stream as tshark follows it.
 */
class WiresharkTest {
  private static final int CONNECTIONS = 100;
  private static final int FIRST_PORT = 20_000;

  @Test
  void streamBytesEqualTsharks() throws IOException, InterruptedException {
    boolean installed =
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, "tshark")));
    assumeTrue(installed || Boolean.getBoolean("sigsift.tshark"), "tshark is not installed");
    Random random = new Random(14);
    List<byte[]> frames = new ArrayList<>();
    List<String> command = new ArrayList<>(List.of("tshark", "-n", "-q"));
    for (int i = 0; i < CONNECTIONS; i++) {
      frames.addAll(connection(random, FIRST_PORT + i));
      command.addAll(List.of("-z", "follow,tcp,raw," + i));
    }
    byte[] capture = Frames.pcap(frames);
    command.addAll(List.of("-r", Fixtures.file(capture).toString()));

    Map<Integer, StringBuilder> ours = new TreeMap<>();
    PacketSink sink =
        (origin, tag, damage, bytes, from, to) ->
            ours.computeIfAbsent(origin.source.port(), port -> new StringBuilder())
                .append(HexFormat.of().formatHex(bytes, from, to));
    InputReader reader = Formats.STANDARD.reader(sink, new Coverage(), false, false);
    reader.read("", new ByteArrayInputStream(capture));
    reader.finish();

    assertThat(ours).hasSize(CONNECTIONS);
    assertThat(ours.toString()).isEqualTo(follow(command).toString());
  }

  /**
   * Segments of any size, some overlapping, repeated and out of order, across a wrap of numbers.
   */
  private static List<byte[]> connection(Random random, int port) {
    byte[] stream =
        Fixtures.concat(
            Traffic.of(random, false).stream().map(Traffic.Sent::bytes).toArray(byte[][]::new));
    int first = random.nextBoolean() ? random.nextInt() : -random.nextInt(stream.length);
    List<byte[]> frames = new ArrayList<>();
    for (int at = 0; at < stream.length; ) {
      int end = Math.min(stream.length, at + 1 + random.nextInt(random.nextBoolean() ? 30 : 1400));
      for (int copies = random.nextInt(4) / 3; copies >= 0; copies--) {
        int from = Math.max(0, at - copies * random.nextInt(200));
        frames.add(segment(port, first + from, 0, Arrays.copyOfRange(stream, from, end)));
      }
      at = end;
    }
    for (int i = 0; i + 4 < frames.size(); i += 1 + random.nextInt(6)) {
      Collections.swap(frames, i, i + random.nextInt(5));
    }
    frames.add(0, segment(port, first - 1, Frames.SYN, new byte[0]));
    return frames;
  }

  private static byte[] segment(int port, int sequence, int flags, byte[] data) {
    return Frames.ethernet(
        0x0800, Frames.ipv4(Frames.TCP, Frames.tcp(port, 6363, sequence, 0, flags, data)));
  }

  /** The hex of each stream, by its sender's port. */
  private static Map<Integer, StringBuilder> follow(List<String> command)
      throws IOException, InterruptedException {
    Process tshark =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
    Map<Integer, StringBuilder> streams = new TreeMap<>();
    StringBuilder stream = new StringBuilder();
    for (String line :
        new String(tshark.getInputStream().readAllBytes(), US_ASCII).lines().toList()) {
      if (line.startsWith("Node 0:")) {
        stream = new StringBuilder();
        streams.put(Integer.valueOf(line.substring(line.lastIndexOf(':') + 1)), stream);
      } else if (line.matches("\\p{XDigit}++")) {
        stream.append(line);
      }
    }
    assertThat(tshark.waitFor()).isZero();
    return streams;
  }
}
