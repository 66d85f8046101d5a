package io.sigsift.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.packet.Coverage;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Origin;
import io.sigsift.packet.PacketSink;
import io.sigsift.packet.Protocol;
import io.sigsift.packet.SavedText;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Objects;

/**
 * Finds each input's format from its bytes, and hands its packets to a sink. One thread owns it.
 */
public final class InputReader {
  private static final int SNIFFED_BYTES = 64 << 10;

  private final Protocol[] protocols;
  private final TextFormat documents;
  private final PacketSink sink;
  private final Coverage coverage;
  private final Origin origin = new Origin();
  private final LinkLayer link;

  public InputReader(
      List<Protocol> protocols, TextFormat documents, PacketSink sink, Coverage coverage) {
    this.documents = documents;
    this.protocols = protocols.toArray(Protocol[]::new);
    this.sink = sink;
    this.coverage = coverage;
    this.link = new LinkLayer(origin, protocols, sink, coverage);
  }

  /**
   * Reads one input to its end.
   *
   * @throws IOException if it is unreadable or in no known format; what came before is delivered
   */
  public void read(String label, InputStream in) throws IOException {
    ByteSource source = new ByteSource(in);
    try {
      readPlain(label, source);
    } catch (IOException e) {
      throw Objects.requireNonNullElse(source.failure(), e);
    }
    IOException failure = source.failure();
    if (failure != null) {
      throw failure;
    }
  }

  /** Reports what still waits for pieces, after the last input. */
  public void finish() {
    for (Protocol protocol : protocols) {
      protocol.expire(Long.MAX_VALUE);
    }
  }

  private void readPlain(String label, ByteSource source) throws IOException {
    CaptureFile capture = CaptureFile.of(source, new Frames());
    if (capture != null) {
      origin.input = label;
      origin.frame = 0;
      capture.read();
    } else if (source.require(1)) {
      readFile(Origin.ofFile(label), source);
    }
  }

  /** Looks at no more than it must, since live input may pause after its first packet. */
  private void readFile(Origin file, ByteSource source) throws IOException {
    boolean text;
    Charset charset;
    do {
      int sniffed = source.position + Math.min(source.available(), SNIFFED_BYTES);
      String head = SavedText.decode(source.bytes, source.position, sniffed);
      charset = SavedText.charset(source.bytes, source.position, sniffed);
      text = SavedText.isText(head);
      if (!text && holdsMessages(source.bytes, source.position, source.limit)) {
        readMessages(file, source);
        return;
      }
      if (documents.recognises(head, text && source.available() >= SNIFFED_BYTES)) {
        documents.read(
            file,
            charset.equals(UTF_8)
                ? source
                : new ByteSource(
                    new Utf8Stream(new InputStreamReader(source.asStream(), charset))));
        return;
      }
    } while (source.available() < SNIFFED_BYTES && source.require(source.available() + 1));
    if (!text || !readBase64(file, new InputStreamReader(source.asStream(), charset))) {
      throw new IOException("not a capture, packet file or envelope that sigsift knows");
    }
  }

  private void readMessages(Origin file, ByteSource source) {
    StreamSplitter splitter = StreamSplitter.ofFile(protocols, sink, coverage);
    for (; source.require(1); source.position = source.limit) {
      splitter.feed(file, source.bytes, source.position, source.limit);
    }
    splitter.end(file, Damage.CUT_SHORT);
  }

  /** Whether a message opens here, or right behind some that are framed but broken. */
  private boolean holdsMessages(byte[] bytes, int from, int to) {
    int at = from;
    next:
    while (at < to) {
      for (Protocol protocol : protocols) {
        long length = protocol.measure(bytes, at, to);
        if (length != Protocol.FOREIGN && protocol.opens(bytes, at, to)) {
          return true;
        }
        if (length > 0 && length <= to - at) {
          at += (int) length;
          continue next;
        }
      }
      return false;
    }
    return at > from;
  }

  /** Says whether any block held packets; if one did, each that does not is a record too. */
  private boolean readBase64(Origin file, Reader text) throws IOException {
    long[] foreignBlocks = {0};
    boolean[] recognised = {false};
    Armour.read(
        text,
        block -> {
          byte[] bytes = block.bytes();
          boolean ours = holdsMessages(bytes, 0, bytes.length);
          recognised[0] |= ours;
          foreignBlocks[0] += ours ? 0 : 1;
          for (; recognised[0] && foreignBlocks[0] > 0; foreignBlocks[0]--) {
            sink.damaged(file, Damage.NOT_A_PACKET);
          }
          if (ours) {
            StreamSplitter splitter = StreamSplitter.ofFile(protocols, sink, coverage);
            splitter.feed(file, bytes, 0, bytes.length);
            splitter.end(file, Damage.CUT_SHORT);
          }
        });
    return recognised[0];
  }

  private final class Frames implements Frame.Sink {
    @Override
    public void frame(Frame frame) {
      count();
      origin.timeNanos = frame.timeNanos;
      link.decode(frame);
    }

    @Override
    public void unreadable(String cause) {
      count();
      coverage.framesUnreadable(1, cause);
    }

    @Override
    public void other() {
      count();
    }

    private void count() {
      origin.frame++;
      coverage.frameRead();
    }
  }
}
