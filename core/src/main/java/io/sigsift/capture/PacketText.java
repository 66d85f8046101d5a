package io.sigsift.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.ledger.Limits;
import io.sigsift.message.Origin;
import io.sigsift.message.Protocol.Opening;
import io.sigsift.transport.Framing;
import io.sigsift.transport.StreamSplitter;
import io.sigsift.wire.Damage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads one file of packets written as text, line by line: hex, base64, or prose between them.
 * Prose is passed over only if no packet lies in it, and from the first binary byte on the rest is
 * read as a file of packets.
 */
final class PacketText {
  private static final int LONGEST_LINE = 2 * Limits.PACKET_BYTES;

  /** Less hex than this that opens no packet is a number or a word. */
  private static final int SHORTEST_FOREIGN_HEX = 20;

  /** In UTF-16, this much of another encoding in a row is no chance. */
  private static final int SHORTEST_MISREAD = 6;

  private static final int END_OF_DOS_TEXT = 0x1a;
  private static final int ESCAPE = 0x1b;
  private static final Pattern COLOUR = Pattern.compile("\\e\\[[0-9;]{0,16}[mK]");
  private static final byte[] DOS_LINE_END = {'\r', '\n'};

  /** A date, a time of day, or a word with an odd number of the letters a to f. */
  private static final Pattern LOOKS_LIKE_HEX =
      Pattern.compile(
          "\\d{4}-\\d\\d-\\d\\d( [\\d:]{5,8})?|\\d\\d:\\d\\d:\\d\\d|[a-fA-F]([a-f]{2}){0,3}");

  private final HexLines hexLines = new HexLines();
  private final Armour armour = new Armour(this::block, this::prose, this::opensAsBase64);
  private final Framing framing;
  private final List<TextFormat> documents;
  private final Origin file;
  private final Charset charset;

  /** Hex that may yet open a packet, and then the stream that it and all further hex go to. */
  private final ByteArrayOutputStream firstHex = new ByteArrayOutputStream();

  private @Nullable StreamSplitter hex;

  /** The start of the hex before that, which opened none. */
  private final ByteArrayOutputStream foreignHex = new ByteArrayOutputStream();

  private boolean recognised;
  private boolean sawForeignHex;
  private boolean inForeignText;

  /** Each gets its record once the file is known to hold packets. */
  private long foreignBlocks;

  PacketText(Framing framing, List<TextFormat> documents, Origin file, Charset charset) {
    this.framing = framing;
    this.documents = documents;
    this.file = file;
    this.charset = charset;
  }

  /** Reads text in UTF-8 to its end, and throws if it held no packet. */
  void read(ByteSource source) throws IOException {
    try {
      boolean binary = false;
      while (!binary && source.require(1)) {
        binary = !readLine(source);
      }
      endAll();
      if (binary
          && (recognised
              || framing.startsWithMessages(source.bytes, source.position, source.limit))) {
        recognise();
        InputReader.readMessages(framing, file, source);
      }
    } finally {
      endHex();
    }
    if (!recognised) {
      throw new IOException(
          sawForeignHex
              ? "its hex does not start with a packet; text2pcap makes a capture of whole frames"
              : "not a capture, packet file or envelope that sigsift knows");
    }
  }

  /** Returns false at binary bytes, with the source at their start. */
  private boolean readLine(ByteSource source) throws IOException {
    int length = 0;
    while (length < LONGEST_LINE
        && source.require(length + 1)
        && isInLine(source.bytes[source.position + length])) {
      length++;
    }
    if (length == LONGEST_LINE) {
      readLongLine(source);
      return true;
    }
    int end = source.position + length;
    boolean ends = end == source.limit || source.bytes[end] == '\n' || source.bytes[end] == '\r';
    boolean zeros = !ends && source.bytes[end] == 0;
    // An LpPacket begins with a letter, so only a clear start is parted from the text before it.
    if (!ends && !zeros && framing.opening(source.bytes, end, source.limit) == Opening.NO) {
      return false;
    }
    line(take(source, length));
    if (ends) {
      int lineEnd =
          source.startsWith(DOS_LINE_END) ? DOS_LINE_END.length : Math.min(1, source.available());
      source.position += lineEnd;
    }
    while (zeros && source.require(2) && source.bytes[source.position + 1] == 0) {
      source.position++;
    }
    if (zeros && source.available() == 1) {
      source.position++;
    }
    return ends || source.available() == 0;
  }

  /** Line ends mean nothing in hex, so a long line of it is taken in parts. */
  private void readLongLine(ByteSource source) throws IOException {
    int length = LONGEST_LINE;
    for (int back = 1; back < 16; back++) {
      int last = source.bytes[source.position + LONGEST_LINE - back];
      if (last == ' ' || last == ',' || last == ':' || last == '\\') {
        length = LONGEST_LINE - back;
        break;
      }
    }
    if (armour.isInBlock() || !takeHex(take(source, length))) {
      throw new IOException("a line is longer than " + (LONGEST_LINE >> 20) + " MiB");
    }
  }

  private static String take(ByteSource source, int length) {
    String text = new String(source.bytes, source.position, length, UTF_8);
    source.position += length;
    String plain = text.indexOf(ESCAPE) < 0 ? text : COLOUR.matcher(text).replaceAll("");
    return plain
        .replace("\ufeff", "")
        .replace('\u00a0', ' ')
        .replace((char) END_OF_DOS_TEXT, ' ')
        .strip();
  }

  private static boolean isInLine(byte value) {
    return value < 0 || value >= END_OF_DOS_TEXT || value == '\t' || value == '\f' || value == 0x0b;
  }

  private void line(String line) throws IOException {
    // Hex is good base64 too, so it is tried first.
    if (armour.isInBlock() || !takeHex(line)) {
      armour.line(line);
    }
  }

  private boolean takeHex(String line) throws IOException {
    boolean inside = hex != null ? hex.unfinishedBytes() > 0 : firstHex.size() > 0;
    if (inside && line.equals("*") && !hexLines.isInDump()) {
      framing
          .coverage()
          .uncheckedBecause(
              file.input + ": hex without offsets cannot be unfolded; dump it with od -v");
    }
    HexLines.Row row =
        !inside && LOOKS_LIKE_HEX.matcher(line).matches() ? null : hexLines.read(line);
    if (row == null) {
      if (hex == null && !line.isEmpty()) {
        endForeignHex();
      }
      return false;
    }
    if (hex == null) {
      startHex(row.bytes());
    } else {
      if (row.missingBefore() > 0) {
        hex.gap(file, Damage.CUT_SHORT, row.missingBefore());
      }
      hex.feed(file, row.bytes(), 0, row.bytes().length);
    }
    prose(row.aside());
    return true;
  }

  /** The stream of hex begins with the first line that opens a packet. */
  private void startHex(byte[] line) {
    firstHex.writeBytes(line);
    byte[] bytes = firstHex.toByteArray();
    Opening opening = framing.opening(bytes, 0, bytes.length);
    if (opening == Opening.MAYBE && bytes.length < SHORTEST_FOREIGN_HEX) {
      return;
    }
    firstHex.reset();
    if (opening == Opening.NO && !framing.startsWithMessages(bytes, 0, bytes.length)) {
      foreignHex.write(bytes, 0, foreignHex.size() < SHORTEST_FOREIGN_HEX ? bytes.length : 0);
      return;
    }
    endForeignHex();
    recognise();
    hex = StreamSplitter.ofFile(framing);
    hex.feed(file, bytes, 0, bytes.length);
    inForeignText = false;
  }

  /** Ends a run of hex that opened no packet. */
  private void endForeignHex() {
    foreignHex.writeBytes(firstHex.toByteArray());
    byte[] bytes = foreignHex.toByteArray();
    if (bytes.length >= SHORTEST_FOREIGN_HEX || framing.firstOpening(bytes) >= 0) {
      sawForeignHex = true;
      foreign();
    }
    if (bytes.length > 0) {
      hexLines.dropHalfByte();
    }
    foreignHex.reset();
    firstHex.reset();
  }

  private void block(Armour.Block block) {
    byte[] bytes = block.bytes();
    if (framing.startsWithMessages(bytes, 0, bytes.length)) {
      endHex();
      readPackets(bytes);
    } else {
      foreign();
    }
  }

  private void readPackets(byte[] bytes) {
    recognise();
    StreamSplitter splitter = StreamSplitter.ofFile(framing);
    splitter.feed(file, bytes, 0, bytes.length);
    splitter.end(file, Damage.CUT_SHORT);
    inForeignText = false;
  }

  /** A packet may stand behind a label or in quotes, and another file may have been appended. */
  private void prose(String line) {
    if (line.isEmpty()) {
      return;
    }
    for (byte[] run : Quotations.in(line)) {
      int start = framing.firstOpening(run);
      if (start >= 0) {
        readPackets(Arrays.copyOfRange(run, start, run.length));
      }
    }
    if (!inForeignText
        && (documents.stream().anyMatch(format -> format.recognises(line, false))
            || isMisread(line))) {
      inForeignText = true;
      foreign();
    }
  }

  private boolean opensAsBase64(String word) {
    byte[] start = Quotations.fromBase64(word);
    return framing.opening(start, 0, start.length) == Opening.YES;
  }

  /** Read as UTF-16, appended ASCII or binary looks like a line of Chinese. */
  private boolean isMisread(String line) {
    if (charset.equals(UTF_8)) {
      return false;
    }
    byte[] raw = line.getBytes(charset);
    int ascii = 0;
    for (int at = 0; at < raw.length && ascii < 2 * SHORTEST_MISREAD; at++) {
      ascii = raw[at] >= '\n' ? ascii + 1 : 0;
      if (framing.opening(raw, at, raw.length) == Opening.YES) {
        return true;
      }
    }
    return ascii == 2 * SHORTEST_MISREAD;
  }

  private void foreign() {
    foreignBlocks++;
    if (recognised) {
      recognise();
    }
  }

  private void recognise() {
    recognised = true;
    for (; foreignBlocks > 0; foreignBlocks--) {
      framing.sink().damaged(file, Damage.NOT_A_PACKET);
    }
  }

  private void endAll() {
    armour.endBlock();
    endForeignHex();
    endHex();
  }

  private void endHex() {
    if (hex != null) {
      boolean inside = hex.unfinishedBytes() > 0;
      hex.end(file, Damage.CUT_SHORT);
      if (hexLines.dropHalfByte() && !inside) {
        framing.sink().damaged(file, Damage.NOT_A_PACKET);
      }
      hex = null;
    }
  }
}
