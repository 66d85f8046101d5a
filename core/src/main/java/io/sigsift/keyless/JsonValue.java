package io.sigsift.keyless;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.sigsift.json.Base64Text;
import io.sigsift.json.Json;
import io.sigsift.ledger.Limits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A small JSON document as a tree, read the way of protobuf: null is the same as absent, and an
 * absent list or number is empty or zero. An accessor throws IOException for a value of another
 * type. It points into the bytes that it was read from, which must not change.
 */
public final class JsonValue {
  /** A string where it lies, from behind its quote. Most are base64, and need never become text. */
  private record Quoted(byte[] source, int start) {
    int end() {
      return Json.endOfString(source, start, source.length);
    }
  }

  /** The text that is being read, and how many more values it may have. */
  private static final class Reading {
    final byte[] bytes;
    final int from;
    int room = Limits.EVIDENCE_VALUES;

    Reading(byte[] bytes, int from) {
      this.bytes = bytes;
      this.from = from;
    }
  }

  /** A map, a list, a {@link Quoted}, a long, or the token of anything else. */
  private final @Nullable Object value;

  /** The member that it is, or lies in, for errors. */
  private final String name;

  private JsonValue(@Nullable Object value, String name) {
    this.value = value;
    this.name = name;
  }

  /** The values that lie in a row in a range. A member that is given twice is an error. */
  public static List<JsonValue> parseAll(byte[] bytes, int from, int to) throws IOException {
    try (JsonParser parser = Json.parser(bytes, from, to)) {
      List<JsonValue> all = new ArrayList<>(1);
      Reading reading = new Reading(bytes, from);
      while (parser.nextToken() != null) {
        all.add(read(parser, "the document", reading));
      }
      return all;
    } catch (JsonProcessingException e) {
      throw new IOException("broken JSON: " + e.getOriginalMessage(), e);
    }
  }

  public static JsonValue parse(byte[] bytes, int from, int to) throws IOException {
    List<JsonValue> all = parseAll(bytes, from, to);
    if (all.size() != 1) {
      throw new IOException("not one JSON value");
    }
    return all.get(0);
  }

  public boolean isAbsent() {
    return value == null;
  }

  /** Follows a path of members. */
  public JsonValue get(String... path) throws IOException {
    JsonValue at = this;
    for (String member : path) {
      Object found = at.value == null ? null : at.as(Map.class, "an object").get(member);
      at = found != null ? (JsonValue) found : new JsonValue(null, member);
    }
    return at;
  }

  @SuppressWarnings("unchecked") // Only read makes lists.
  public List<JsonValue> list() throws IOException {
    return value == null ? List.of() : as(List.class, "a list");
  }

  public String text() throws IOException {
    Quoted string = as(Quoted.class, "a string");
    int end = string.end();
    String plain = new String(string.source, string.start, end - string.start, UTF_8);
    if (plain.indexOf('\\') < 0) {
      return plain;
    }
    try (JsonParser parser = Json.parser(string.source, string.start - 1, end + 1)) {
      parser.nextToken();
      return parser.getText();
    }
  }

  public String textOr(String absent) throws IOException {
    return value == null ? absent : text();
  }

  /** A number that is not negative, with quotes or without. */
  public long number() throws IOException {
    String digits = value instanceof Quoted ? text() : null;
    try {
      long number =
          value == null
              ? 0
              : digits != null ? Long.parseLong(digits) : as(Long.class, "a whole number");
      if (number >= 0 && (digits == null || digits.equals(Long.toString(number)))) {
        return number;
      }
    } catch (NumberFormatException e) {
      throw new IOException("'" + name + "' is not a whole number", e);
    }
    throw new IOException("'" + name + "' is not a number from 0 up");
  }

  /** What a string of base64 holds. */
  public byte[] bytes() throws IOException {
    Quoted string = as(Quoted.class, "a string");
    return requireBase64(Base64Text.decode(string.source, string.start, string.end()));
  }

  private byte[] requireBase64(byte @Nullable [] bytes) throws IOException {
    if (bytes == null) {
      throw new IOException("'" + name + "' is not base64");
    }
    return bytes;
  }

  /** The same for base64 of base64. */
  public byte[] bytesEncodedTwice() throws IOException {
    return requireBase64(Base64Text.decode(new String(bytes(), ISO_8859_1)));
  }

  private <T> T as(Class<T> type, String words) throws IOException {
    if (!type.isInstance(value)) {
      throw new IOException("'" + name + "' is " + (value == null ? "missing" : "not " + words));
    }
    return type.cast(requireNonNull(value));
  }

  private static JsonValue read(JsonParser parser, String name, Reading reading)
      throws IOException {
    if (--reading.room < 0) {
      throw new IOException("it has more than " + Limits.EVIDENCE_VALUES + " values");
    }
    if (parser.isExpectedStartObjectToken()) {
      Map<String, JsonValue> members = new HashMap<>();
      for (String member = Json.nextMember(parser);
          member != null;
          member = Json.nextMember(parser)) {
        if (members.put(member, read(parser, member, reading)) != null) {
          throw new IOException("'" + member + "' is given twice");
        }
      }
      return new JsonValue(members, name);
    }
    if (parser.isExpectedStartArrayToken()) {
      List<JsonValue> values = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        values.add(read(parser, name, reading));
      }
      return new JsonValue(values, name);
    }
    JsonToken token = parser.currentToken();
    if (token == JsonToken.VALUE_STRING) {
      return new JsonValue(
          new Quoted(
              reading.bytes,
              reading.from + (int) parser.currentTokenLocation().getByteOffset() + 1),
          name);
    }
    boolean isLong =
        token == JsonToken.VALUE_NUMBER_INT
            && parser.getNumberType() != JsonParser.NumberType.BIG_INTEGER;
    Object scalar = isLong ? (Object) parser.getLongValue() : token;
    return new JsonValue(token == JsonToken.VALUE_NULL ? null : scalar, name);
  }
}
