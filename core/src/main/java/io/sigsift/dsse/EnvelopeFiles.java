package io.sigsift.dsse;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import io.sigsift.bytes.SavedText;
import io.sigsift.capture.ByteSource;
import io.sigsift.capture.TextFormat;
import io.sigsift.json.Json;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.wire.Damage;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Cuts JSON text into envelopes: one, several in a row, an array, or the lists that npm, PyPI,
 * {@code gh} and Cloud Build wrap them in. After a broken one it goes on at the next line that is
 * indented no deeper.
 */
public final class EnvelopeFiles implements TextFormat {
  private static final Pattern MEMBER =
      Pattern.compile(
          "\"(payload|payloadType|signatures|dsseEnvelope|verificationMaterial|messageSignature|attestations|provenance_summary|attestation_bundles|verification_material|statement|base64Signature)\"\\s*:");
  private static final byte[] BYTE_ORDER_MARK = "\ufeff".getBytes(UTF_8);
  private static final int RECORD_SEPARATOR = 0x1e;

  /** With one of these, an object is an envelope or a bundle, whatever else it holds. */
  private static final Set<String> OWN_MEMBERS =
      Set.of(
          "payload",
          "dsseEnvelope",
          "messageSignature",
          "base64Signature",
          "verification_material");

  /** As much as the reader looks at to find a file's format. */
  private static final int HEAD_BYTES = 64 << 10;

  private final PacketSink sink;

  public EnvelopeFiles(PacketSink sink) {
    this.sink = sink;
  }

  @Override
  public boolean recognises(String head, boolean longer) {
    return isJson(head, longer) || Base64Envelopes.opens(head, EnvelopeFiles::hasMember);
  }

  private static boolean hasMember(String json) {
    return MEMBER.matcher(json).find();
  }

  private static boolean isJson(String head, boolean longer) {
    boolean json = head.stripLeading().startsWith("{") || head.stripLeading().startsWith("[");
    return (json && longer) || ((json || SavedText.isText(head)) && hasMember(head));
  }

  @Override
  public void read(Origin file, ByteSource text) {
    text.require(1);
    String head =
        new String(text.bytes, text.position, Math.min(text.available(), HEAD_BYTES), UTF_8);
    if (!isJson(head, false) && Base64Envelopes.opens(head, EnvelopeFiles::hasMember)) {
      new Base64Envelopes(
              file, sink, json -> new Reading(file, json).readAll(), EnvelopeFiles::hasMember)
          .readAll(text);
    } else {
      new Reading(file, text).readAll();
    }
  }

  @Override
  public boolean readOne(Origin origin, byte[] bytes, int from, int to) {
    int mark = BYTE_ORDER_MARK.length;
    int at =
        to - from > mark && Arrays.equals(bytes, from, from + mark, BYTE_ORDER_MARK, 0, mark)
            ? from + mark
            : from;
    while (at < to && Character.isWhitespace(bytes[at])) {
      at++;
    }
    if (at == to || bytes[at] != '{') {
      return false;
    }
    if (to - at > Limits.ENVELOPE_BYTES) {
      sink.accept(origin, DsseTag.ENVELOPE, Damage.TOO_LARGE, bytes, at, at);
    } else {
      sink.packet(origin, DsseTag.ENVELOPE, bytes, at, to);
    }
    return true;
  }

  /** Notes the envelopes in the parser's current value. */
  private interface Search {
    void noteIn(JsonParser parser) throws IOException;
  }

  /**
   * The state of one file. Offsets count from the window's position, where the current object
   * starts.
   */
  private final class Reading {
    private final Origin file;
    private final ByteSource text;
    private final List<int[]> nested = new ArrayList<>();
    private boolean inArray;
    private int column;
    private boolean exhausted;

    Reading(Origin file, ByteSource text) {
      this.file = file;
      this.text = text;
    }

    void readAll() {
      while (text.require(1)) {
        int next = text.bytes[text.position];
        if (next == '{') {
          readObject();
        } else if (text.startsWith(BYTE_ORDER_MARK)) {
          text.position += BYTE_ORDER_MARK.length;
        } else if (isSpace(next) || next == ',' || next == (inArray ? ']' : '[')) {
          inArray = next == '[' || (inArray && next != ']');
          column = isLineEnd(next) ? 0 : column + 1;
          text.position++;
        } else {
          sink.damaged(file, Damage.NOT_A_PACKET);
          skipRestOfValue();
        }
      }
      if (inArray) {
        report(Damage.CUT_SHORT);
      }
    }

    private void readObject() {
      nested.clear();
      exhausted = false;
      try (JsonParser parser = Json.parser(new Lookahead())) {
        parser.nextToken();
        boolean envelope = findNested(parser);
        int length = (int) parser.currentLocation().getByteOffset();
        for (int[] range : envelope || nested.isEmpty() ? List.of(new int[] {0, length}) : nested) {
          sink.packet(
              file,
              DsseTag.ENVELOPE,
              text.bytes,
              text.position + range[0],
              text.position + range[1]);
        }
        text.position += length;
      } catch (IOException e) {
        boolean ended = exhausted && text.available() < Limits.ENVELOPE_BYTES;
        Damage damage =
            e instanceof StreamConstraintsException || (exhausted && !ended)
                ? Damage.TOO_LARGE
                : Damage.BAD_ENCODING;
        // Finding the next line must not hold back this record in live input.
        if (!ended) {
          report(damage);
        }
        boolean more = skipToNextObject();
        if (ended) {
          report(more ? damage : Damage.CUT_SHORT);
        }
        inArray &= more;
      }
    }

    /** Walks an object, noting the envelopes in its lists; says whether it is one itself. */
    private boolean findNested(JsonParser parser) throws IOException {
      boolean envelope = false;
      for (String name = Json.nextMember(parser); name != null; name = Json.nextMember(parser)) {
        switch (name) {
          case "provenance_summary" ->
              searchMember(
                  parser,
                  "provenance",
                  list -> noteEntries(list, entry -> noteMember(entry, "envelope")));
          case "attestation" -> noteMember(parser, "bundle");
          case "attestations" -> noteEntries(parser, entry -> noteMember(entry, "bundle"));
          case "attestation_bundles" -> noteEntries(parser, this::noteAttestations);
          default -> envelope |= isOwnMember(name, parser);
        }
        parser.skipChildren();
      }
      return envelope;
    }

    /** PEP 740 lists its attestations by publisher. */
    private void noteAttestations(JsonParser parser) throws IOException {
      searchMember(parser, "attestations", list -> noteEntries(list, JsonParser::skipChildren));
    }

    private boolean isOwnMember(String name, JsonParser parser) throws IOException {
      return OWN_MEMBERS.contains(name) || (name.equals("envelope") && holdsStatement(parser));
    }

    private boolean holdsStatement(JsonParser parser) throws IOException {
      boolean found = false;
      if (parser.isExpectedStartObjectToken()) {
        for (String name = Json.nextMember(parser); name != null; name = Json.nextMember(parser)) {
          found |= name.equals("statement");
          parser.skipChildren();
        }
      }
      parser.skipChildren();
      return found;
    }

    private void noteMember(JsonParser parser, String member) throws IOException {
      searchMember(
          parser,
          member,
          value -> {
            int from = (int) value.currentTokenLocation().getByteOffset();
            value.skipChildren();
            note(from, value);
          });
    }

    /**
     * An object that is also an envelope itself is noted too, since other readers may take that
     * one.
     */
    private void searchMember(JsonParser parser, String member, Search search) throws IOException {
      if (!parser.isExpectedStartObjectToken()) {
        return;
      }
      int start = (int) parser.currentTokenLocation().getByteOffset();
      boolean envelope = false;
      for (String name = Json.nextMember(parser); name != null; name = Json.nextMember(parser)) {
        if (name.equals(member)) {
          search.noteIn(parser);
        } else {
          envelope |= isOwnMember(name, parser);
        }
        parser.skipChildren();
      }
      if (envelope) {
        note(start, parser);
      }
    }

    /** An entry in which nothing is found is noted itself, so that it gets a record. */
    private void noteEntries(JsonParser parser, Search search) throws IOException {
      if (!parser.isExpectedStartArrayToken()) {
        return;
      }
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        int before = nested.size();
        int start = (int) parser.currentTokenLocation().getByteOffset();
        search.noteIn(parser);
        parser.skipChildren();
        if (nested.size() == before) {
          note(start, parser);
        }
      }
    }

    /** Notes the value that the parser has just passed. */
    private void note(int from, JsonParser parser) throws IOException {
      if (nested.size() == Limits.LISTED_ENVELOPES) {
        throw new StreamConstraintsException("the list is too long");
      }
      nested.add(new int[] {from, (int) parser.currentLocation().getByteOffset()});
    }

    private void skipRestOfValue() {
      while (text.require(1)
          && !isLineEnd(text.bytes[text.position])
          && !(inArray && "{]".indexOf(text.bytes[text.position]) >= 0)) {
        text.position++;
      }
    }

    private boolean skipToNextObject() {
      int indent = -1;
      for (; text.require(1); text.position++) {
        int next = text.bytes[text.position];
        if (isLineEnd(next)) {
          indent = 0;
        } else if (indent >= 0 && isSpace(next)) {
          indent++;
        } else if (indent >= 0
            && (indent < column
                || (indent == column && next != '}' && next != ']' && next != '"'))) {
          column = indent;
          return true;
        } else {
          indent = -1;
        }
      }
      return false;
    }

    private void report(Damage damage) {
      sink.accept(file, DsseTag.ENVELOPE, damage, text.bytes, 0, 0);
    }

    /**
     * Reads on without moving the window, so that the object can be handed on, or searched again.
     */
    private final class Lookahead extends InputStream {
      private int offset;

      @Override
      public int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
      }

      @Override
      public int read(byte[] into, int at, int length) {
        exhausted = offset >= Limits.ENVELOPE_BYTES || !text.require(offset + 1);
        if (exhausted) {
          return -1;
        }
        int count = Math.min(length, text.available() - offset);
        System.arraycopy(text.bytes, text.position + offset, into, at, count);
        offset += count;
        return count;
      }
    }
  }

  private static boolean isLineEnd(int value) {
    return value == '\n' || value == '\r';
  }

  private static boolean isSpace(int value) {
    return value == ' ' || value == '\t' || value == RECORD_SEPARATOR || isLineEnd(value);
  }
}
