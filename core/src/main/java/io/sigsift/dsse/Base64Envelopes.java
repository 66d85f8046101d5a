package io.sigsift.dsse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.capture.ByteSource;
import io.sigsift.json.Base64Text;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.wire.Damage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Whole envelopes in base64, as Tekton Chains keeps them: one to a line, or each folded over many.
 * Nothing marks the end of one, so it ends with its JSON, its padding, a shorter line, or a line
 * that is a whole one.
 */
final class Base64Envelopes {
  /** The base64 of a brace with a quote or white space behind it. */
  private static final Pattern START =
      Pattern.compile("(?m)^[ \\t\\ufeff]*+(e[wy][A-Za-z0-9+/_\\r\\n-]{14,4096}+)");

  /** Inside a string this is no JSON, so there it starts the envelope after one that was cut. */
  private static final Pattern OPENING = Pattern.compile("\\{\\s*\"\\w");

  /** Follows the braces of JSON that comes in pieces. */
  private static final class Depth {
    private int depth;
    private boolean inString;
    private boolean escaped;

    /** Says whether the text so far ends outside every object. */
    boolean isClosedAfter(byte[] text, int length) {
      for (int i = 0; i < length; i++) {
        int next = text[i];
        if (!inString) {
          depth += next == '{' ? 1 : next == '}' ? -1 : 0;
        }
        inString ^= next == '"' && !escaped;
        escaped = inString && next == '\\' && !escaped;
      }
      return depth <= 0;
    }
  }

  private final ByteArrayOutputStream json = new ByteArrayOutputStream();
  private final Origin file;
  private final PacketSink sink;
  private final Consumer<ByteSource> documents;
  private final Predicate<String> isEnvelope;

  /** The characters at a line's end that make no whole group of four. */
  private byte[] spare = {};

  private Depth depth = new Depth();
  private int width;
  private @Nullable Damage damage;

  Base64Envelopes(
      Origin file, PacketSink sink, Consumer<ByteSource> documents, Predicate<String> isEnvelope) {
    this.file = file;
    this.sink = sink;
    this.documents = documents;
    this.isEnvelope = isEnvelope;
  }

  /** Whether some line starts base64 whose JSON passes the test. */
  static boolean opens(String head, Predicate<String> isEnvelope) {
    for (Matcher start = START.matcher(head); start.find(); ) {
      String digits = start.group(1).replaceAll("[\\r\\n]", "");
      byte[] text = Base64Text.decode(digits.substring(0, digits.length() & -4));
      if (text != null
          && text.length > 0
          && text[0] == '{'
          && isEnvelope.test(new String(text, ISO_8859_1))) {
        return true;
      }
    }
    return false;
  }

  void readAll(ByteSource text) {
    while (text.require(1)) {
      int length = 0;
      while (length < Limits.ENVELOPE_BYTES
          && text.require(length + 1)
          && !isLineEnd(text.bytes[text.position + length])) {
        length++;
      }
      if (length == Limits.ENVELOPE_BYTES) {
        end();
        damage = Damage.TOO_LARGE;
        end();
        for (text.position += length; text.require(1) && !isLineEnd(text.bytes[text.position]); ) {
          text.position++;
        }
      } else if (length > 0) {
        String line =
            new String(text.bytes, text.position, length, UTF_8).replace("\ufeff", "").strip();
        text.position += length;
        take(line.getBytes(UTF_8));
      } else {
        text.position++;
      }
    }
    end();
  }

  private void take(byte[] line) {
    if (line.length == 0) {
      return;
    }
    if (width > 0
        && (line.length > width || isWhole(line) || (depth.inString && isOpening(line)))) {
      end();
    }
    width = width > 0 ? width : line.length;
    byte[] digits = ByteBuffer.allocate(spare.length + line.length).put(spare).put(line).array();
    int whole = digits.length & -4;
    byte[] decoded = new byte[Base64Text.room(whole)];
    int length = Base64Text.decode(digits, 0, whole, decoded, 0);
    spare = Arrays.copyOfRange(digits, whole, digits.length);
    if (length < 0 || json.size() > Limits.ENVELOPE_BYTES - length) {
      damage = damage != null ? damage : length < 0 ? Damage.NOT_A_PACKET : Damage.TOO_LARGE;
    } else if (damage == null) {
      json.write(decoded, 0, length);
    }
    if (line.length < width
        || (line[line.length - 1] == '=' && spare.length == 0)
        || (damage == null
            && json.size() > 0
            && depth.isClosedAfter(decoded, length)
            && spare.length == 0)
        || (length < 0 && json.size() == 0)) {
      end();
    }
  }

  private boolean isWhole(byte[] line) {
    byte[] text = line[0] == 'e' ? Base64Text.decode(line) : null;
    return text != null
        && text.length > 0
        && text[0] == '{'
        && new Depth().isClosedAfter(text, text.length)
        && isEnvelope.test(new String(text, ISO_8859_1));
  }

  private static boolean isOpening(byte[] line) {
    byte[] text = line[0] == 'e' ? Base64Text.decode(Arrays.copyOf(line, line.length & -4)) : null;
    return text != null && OPENING.matcher(new String(text, ISO_8859_1)).lookingAt();
  }

  private void end() {
    byte[] rest = Base64Text.decode(spare);
    json.writeBytes(rest == null ? new byte[0] : rest);
    if (damage != null || rest == null || (width > 0 && json.size() == 0)) {
      sink.accept(
          file, DsseTag.ENVELOPE, damage != null ? damage : Damage.NOT_A_PACKET, spare, 0, 0);
    } else if (width > 0) {
      documents.accept(new ByteSource(new ByteArrayInputStream(json.toByteArray())));
    }
    json.reset();
    spare = new byte[0];
    depth = new Depth();
    width = 0;
    damage = null;
  }

  private static boolean isLineEnd(byte value) {
    return value == '\n' || value == '\r';
  }
}
