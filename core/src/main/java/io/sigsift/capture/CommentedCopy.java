package io.sigsift.capture;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/**
 * Writes the frames of captures again as one pcapng section, with comments. A frame that cannot be
 * read becomes an empty one, so that the numbers stay as they were.
 */
public final class CommentedCopy {
  /**
   * Starts each comment that is added. A frame's own that hold it are dropped: they may be stale or
   * forged.
   */
  private static final String MARK = "sigsift: ";

  private static final int MAX_COMMENTS = 1000;

  private final OutputStream out;
  private final Map<List<Integer>, Integer> interfaces = new HashMap<>();

  public CommentedCopy(OutputStream out) throws IOException {
    this.out = out;
    block(
        Pcapng.SECTION,
        ByteBuffer.allocate(16)
            .putInt(0x1a2b3c4d)
            .putShort((short) 1)
            .putShort((short) 0)
            .putLong(-1));
  }

  /**
   * Appends an input's frames, asking for each one's comments in order; false if it is no capture.
   */
  public boolean append(InputStream in, LongFunction<List<String>> comments) throws IOException {
    ByteSource source = new ByteSource(in);
    List<InputStream> decoders = new ArrayList<>();
    try {
      for (Compression layer = Compression.of(source);
          layer != null && decoders.size() < InputReader.MAX_LAYERS;
          layer = Compression.of(source)) {
        decoders.add(layer.open(source.asStream()));
        source = new ByteSource(decoders.get(decoders.size() - 1));
      }
      CaptureFile capture = CaptureFile.of(source, new Frames(comments));
      if (capture != null) {
        capture.read();
      }
      return capture != null;
    } finally {
      for (InputStream decoder : decoders) {
        decoder.close();
      }
    }
  }

  private void write(Frame frame, List<String> comments) throws IOException {
    List<Integer> link = List.of(frame.interfaceId, frame.linkType);
    if (interfaces.putIfAbsent(link, interfaces.size()) == null) {
      // No snap length, and an option for times in nanoseconds.
      block(
          1,
          ByteBuffer.allocate(20)
              .putShort((short) frame.linkType)
              .putShort((short) 0)
              .putInt(0)
              .putShort((short) 9)
              .putShort((short) 1)
              .putInt(9 << 24)
              .putInt(0));
    }
    int length = frame.to - frame.from;
    List<byte[]> texts =
        Stream.concat(
                (comments.size() > MAX_COMMENTS ? comments.stream().distinct() : comments.stream())
                    .map(comment -> (MARK + comment).getBytes(UTF_8)),
                frame.comments.stream().filter(own -> !new String(own, UTF_8).contains(MARK)))
            .toList();
    ByteBuffer body =
        ByteBuffer.allocate(28 + length + texts.stream().mapToInt(text -> 8 + text.length).sum());
    body.putInt(requireNonNull(interfaces.get(link)))
        .putLong(Math.max(0, frame.timeNanos))
        .putInt(length)
        .putInt((int) Math.max(length, frame.originalLength));
    body.put(frame.bytes, frame.from, length).put(new byte[-length & 3]);
    texts.forEach(
        text ->
            body.putShort((short) Pcapng.COMMENT)
                .putShort((short) text.length)
                .put(text)
                .put(new byte[-text.length & 3]));
    block(6, body.putInt(0));
  }

  private void block(int type, ByteBuffer body) throws IOException {
    byte[] header = ByteBuffer.allocate(8).putInt(type).putInt(12 + body.position()).array();
    out.write(header);
    out.write(body.array(), body.arrayOffset(), body.position());
    out.write(header, 4, 4);
  }

  private final class Frames implements Frame.Sink {
    private final LongFunction<List<String>> comments;
    private long number;

    Frames(LongFunction<List<String>> comments) {
      this.comments = comments;
    }

    @Override
    public void frame(Frame frame) {
      copy(frame, comments.apply(++number));
    }

    @Override
    public void unreadable(String cause) {
      standIn("unreadable: " + cause);
    }

    @Override
    public void other() {
      standIn("a block that is no packet stood here");
    }

    private void standIn(String comment) {
      Frame empty = new Frame();
      empty.linkType = 1;
      number++;
      copy(empty, List.of(comment));
    }

    private void copy(Frame frame, List<String> texts) {
      try {
        write(frame, texts);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
