package io.sigsift.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.bytes.SavedText;
import io.sigsift.ledger.Coverage;
import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Protocol;
import io.sigsift.transport.Framing;
import io.sigsift.transport.InOrder;
import io.sigsift.transport.StreamSplitter;
import io.sigsift.wire.Damage;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;

/**
 * Finds each input's format from its bytes, and hands its packets to a sink. One thread owns it.
 */
public final class InputReader {
  static final int MAX_LAYERS = 4;

  private static final int SNIFFED_BYTES = 64 << 10;

  private final Framing framing;
  private final List<TextFormat> documents;
  private final Coverage coverage;
  private final CaptureSequence captures;
  private final Selection selection;
  private final boolean live;
  private boolean readsAhead;
  private boolean continues;
  private boolean recognised;
  private Outline.Content content = Outline.Content.NOTHING;

  /**
   * Makes a reader.
   *
   * @param protocols makes the protocols, given the sink for their packets
   * @param live whether records are wanted as soon as can be, even at the cost of their order
   */
  public InputReader(
      Function<PacketSink, List<Protocol>> protocols,
      List<TextFormat> documents,
      PacketSink sink,
      Coverage coverage,
      boolean live) {
    this.selection = new Selection(sink);
    InOrder order = new InOrder(selection);
    this.framing = Framing.of(protocols.apply(order), order, coverage);
    this.documents = documents;
    this.coverage = coverage;
    this.captures = new CaptureSequence(framing, order, live);
    this.live = live;
  }

  /**
   * Lets another thread decompress ahead of the packets, and so read the streams that it is given.
   */
  public void readAhead() {
    readsAhead = true;
  }

  /**
   * Reads one input to its end.
   *
   * @throws IOException if it is unreadable or in no known format; what came before is delivered
   */
  public void read(String label, InputStream in) throws IOException {
    read(label, false, in);
  }

  /** The same for an input that may be a later file of a rotated capture. */
  public void read(InputSource input, InputStream in) throws IOException {
    Place place = input.place();
    if (place != null && selection.enter(place)) {
      captures.startAtInterface(place.firstInterface());
    }
    read(input.label(), input.continuesCapture(), in);
  }

  /** Hands on the packets of files that another share judges, too. Their keys count in this one. */
  public void readForKeys() {
    selection.takeAll();
  }

  /** Describes the last input, of whose packets the tally was told. */
  public Outline outline(String label, Outline.Tally packets) {
    return packets.of(
        label, content, content == Outline.Content.CAPTURE ? captures.frames() : null);
  }

  /** Reports what still waits for pieces, after the last input. */
  public void finish() {
    captures.finish();
    coverage.audit();
  }

  /** Hands on a file of packets back to back, from the source's position on. */
  static void readMessages(Framing framing, Origin file, ByteSource source) {
    StreamSplitter splitter = StreamSplitter.ofFile(framing);
    for (; source.require(1); source.position = source.limit) {
      splitter.feed(file, source.bytes, source.position, source.limit);
    }
    splitter.end(file, Damage.CUT_SHORT);
  }

  private void read(String label, boolean continuesCapture, InputStream in) throws IOException {
    continues = continuesCapture;
    recognised = false;
    content = Outline.Content.NOTHING;
    readLayer(label, in, 0);
  }

  private void readLayer(String label, InputStream in, int layers) throws IOException {
    ByteSource source = new ByteSource(in);
    try {
      if (!Compression.isCompressed(source)) {
        readPlain(label, source);
      } else if (layers == MAX_LAYERS) {
        throw new IOException("compressed more than " + MAX_LAYERS + " times over");
      } else {
        try (InputStream plain =
            readsAhead ? new ReadAhead(new Decompressed(source)) : new Decompressed(source)) {
          readLayer(label, plain, layers + 1);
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
    CaptureFile capture = CaptureFile.of(source, captures, live);
    if (capture != null) {
      content = Outline.Content.CAPTURE;
      captures.nextFile(label, continues);
      capture.read();
      recognised = true;
    } else if (source.require(1)) {
      content = Outline.Content.OTHER;
      captures.finish();
      try {
        if (selection.takes(label)) {
          readFile(Origin.ofFile(label), source);
        }
      } finally {
        captures.finish();
      }
      recognised = true;
    }
  }

  /** Looks at no more than it must, since live input may pause after its first packet. */
  private void readFile(Origin file, ByteSource source) throws IOException {
    Charset charset;
    do {
      int sniffed = source.position + Math.min(source.available(), SNIFFED_BYTES);
      String head = SavedText.decode(source.bytes, source.position, sniffed);
      charset = SavedText.charset(source.bytes, source.position, sniffed);
      boolean text = SavedText.isText(head);
      if (!text && framing.startsWithMessages(source.bytes, source.position, source.limit)) {
        readMessages(framing, file, source);
        return;
      }
      for (TextFormat format : documents) {
        if (format.recognises(head, text && source.available() >= SNIFFED_BYTES)) {
          format.read(file, inUtf8(source, charset));
          return;
        }
      }
    } while (source.available() < SNIFFED_BYTES && source.require(source.available() + 1));
    new PacketText(framing, documents, file, charset).read(inUtf8(source, charset));
  }

  private static ByteSource inUtf8(ByteSource source, Charset charset) {
    return charset.equals(UTF_8)
        ? source
        : new ByteSource(new Utf8Stream(new InputStreamReader(source.asStream(), charset)));
  }
}
