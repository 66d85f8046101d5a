package io.sigsift.capture;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sigsift.link.Frame;
import io.sigsift.message.Protocol;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes the frames of captures again as one pcapng file, with comments. A frame that cannot be
 * read becomes an empty one, so that the numbers stay as they were.
 */
public final class CommentedCopy {
  /**
   * Starts each comment that is added. A frame's own that hold it are dropped: they may be stale or
   * forged.
   */
  private static final String MARK = "sigsift: ";

  private static final int MAX_COMMENTS = 1000;
  private static final int NFLOG = 239;

  private final OutputStream out;
  private final List<Protocol> protocols;
  private final Map<List<Integer>, Integer> interfaces = new HashMap<>();

  /** NFLOG's headers are in their file's byte order, so such a frame may need a new section. */
  private @Nullable ByteOrder order;

  public CommentedCopy(OutputStream out, List<Protocol> protocols) {
    this.protocols = protocols;
    this.out = out;
  }

  /**
   * Appends an input's frames, asking for each one's comments in order; false if it is no capture.
   */
  public boolean append(InputStream in, LongFunction<List<String>> comments) throws IOException {
    boolean capture = CaptureFile.read(in, new Frames(comments));
    if (capture && order == null) {
      startSection(ByteOrder.BIG_ENDIAN);
    }
    return capture;
  }

  private void startSection(ByteOrder next) throws IOException {
    order = next;
    interfaces.clear();
    block(
        Pcapng.SECTION,
        buffer(16).putInt(0x1a2b3c4d).putShort((short) 1).putShort((short) 0).putLong(-1));
  }

  private ByteBuffer buffer(int size) {
    return ByteBuffer.allocate(size).order(requireNonNull(order));
  }

  private void write(Frame frame, List<String> comments) throws IOException {
    ByteOrder wanted = frame.littleEndian ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    if (order == null || (!wanted.equals(order) && frame.linkType == NFLOG)) {
      startSection(wanted);
    }
    List<Integer> link = List.of(frame.interfaceId, frame.linkType);
    if (interfaces.putIfAbsent(link, interfaces.size()) == null) {
      // No snap length, and an option for times in nanoseconds.
      block(
          1,
          buffer(20)
              .putShort((short) frame.linkType)
              .putShort((short) 0)
              .putInt(0)
              .putShort((short) 9)
              .putShort((short) 1)
              .put(new byte[] {9, 0, 0, 0})
              .putInt(0));
    }
    int length = frame.to - frame.from;
    List<byte[]> texts =
        Stream.concat(
                (comments.size() > MAX_COMMENTS ? comments.stream().distinct() : comments.stream())
                    .map(comment -> (MARK + comment).getBytes(UTF_8)),
                frame.comments.stream().filter(own -> !new String(own, UTF_8).contains(MARK)))
            .toList();
    ByteBuffer body = buffer(28 + length + texts.stream().mapToInt(text -> 8 + text.length).sum());
    long time = Math.max(0, frame.timeNanos);
    body.putInt(requireNonNull(interfaces.get(link)))
        .putInt((int) (time >>> 32))
        .putInt((int) time)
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
    byte[] header = buffer(8).putInt(type).putInt(12 + body.position()).array();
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
    public List<Protocol> protocols() {
      return protocols;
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
