package io.sigsift.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.packet.Coverage;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Limits;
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

  static final int MAX_LAYERS = 4;
  private static final long SECOND = 1_000_000_000L;

  private final Framing framing;
  private final TextFormat documents;
  private final PacketSink sink;
  private final Coverage coverage;
  private final LinkLayer link;

  /** The time of the last frame, while a further capture could continue it. */
  private long lastNanos = Origin.NO_TIME;

  private long expiredNanos;
  private boolean recognised;

  public InputReader(
      List<Protocol> protocols, TextFormat documents, PacketSink sink, Coverage coverage) {
    this.framing = Framing.of(protocols, sink, coverage);
    this.documents = documents;
    this.sink = sink;
    this.coverage = coverage;
    this.link = new LinkLayer(protocols, sink, coverage);
  }

  /**
   * Reads one input to its end.
   *
   * @throws IOException if it is unreadable or in no known format; what came before is delivered
   */
  public void read(String label, InputStream in) throws IOException {
    recognised = false;
    read(label, in, 0);
  }

  /** Reports what still waits for pieces, after the last input. */
  public void finish() {
    link.expire(Long.MAX_VALUE);
    lastNanos = Origin.NO_TIME;
  }

  private void read(String label, InputStream in, int layers) throws IOException {
    ByteSource source = new ByteSource(in);
    try {
      Compression compression = Compression.of(source);
      if (compression == null) {
        readPlain(label, source);
      } else if (layers == MAX_LAYERS) {
        throw new IOException("compressed more than " + MAX_LAYERS + " times over");
      } else {
        try (InputStream plain = compression.open(source.asStream())) {
          read(label, plain, layers + 1);
        }
      }
    } catch (IOException e) {
      throw Objects.requireNonNullElse(source.failure(), e);
    }
    IOException failure = source.failure();
    if (failure != null && (layers == 0 || !recognised)) {
      throw failure;
    } else if (failure != null) {
      coverage.uncheckedBecause(label + ": " + failure.getMessage());
    }
  }

  private void readPlain(String label, ByteSource source) throws IOException {
    CaptureFile capture = CaptureFile.of(source, new Frames(label));
    if (capture != null) {
      capture.read();
      recognised = true;
    } else if (source.require(1)) {
      finish();
      readFile(Origin.ofFile(label), source);
      finish();
      recognised = true;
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
    StreamSplitter splitter = StreamSplitter.ofFile(framing);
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
      for (Protocol protocol : framing.protocols()) {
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
            StreamSplitter splitter = StreamSplitter.ofFile(framing);
            splitter.feed(file, bytes, 0, bytes.length);
            splitter.end(file, Damage.CUT_SHORT);
          }
        });
    return recognised[0];
  }

  private final class Frames implements Frame.Sink {
    private final String label;
    private long number;
    private boolean first = true;

    Frames(String label) {
      this.label = label;
    }

    @Override
    public void frame(Frame frame) {
      count();
      long now = frame.timeNanos;
      // A rotated file takes up the connections of the one before; any other file starts afresh.
      if (first
          && (lastNanos == Origin.NO_TIME
              || now < lastNanos
              || now - lastNanos > Limits.REASSEMBLY_NANOS)) {
        finish();
        link.begin(now);
        expiredNanos = now;
      } else if (now != Origin.NO_TIME && Math.abs(now - expiredNanos) >= SECOND) {
        link.expire(now);
        expiredNanos = now;
      }
      first = false;
      lastNanos = now;
      link.decode(label, number, frame);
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
      number++;
      coverage.frameRead();
    }
  }
}
