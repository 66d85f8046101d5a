package io.sigsift.keyless;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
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
 * type. Immutable.
 */
public final class JsonValue {

  /** A map, a list, a string, a long, or the token of anything else. */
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
      int[] room = {Limits.EVIDENCE_VALUES};
      while (parser.nextToken() != null) {
        all.add(read(parser, "the document", room));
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
    return as(String.class, "a string");
  }

  public String textOr(String absent) throws IOException {
    return value == null ? absent : text();
  }

  /** A number that is not negative, with quotes or without. */
  public long number() throws IOException {
    try {
      long number =
          value == null
              ? 0
              : value instanceof String text
                  ? Long.parseLong(text)
                  : as(Long.class, "a whole number");
      if (number >= 0
          && !(value instanceof String text && text.chars().anyMatch(c -> c < '0' || c > '9'))) {
        return number;
      }
    } catch (NumberFormatException e) {
      throw new IOException("'" + name + "' is not a whole number", e);
    }
    throw new IOException("'" + name + "' is not a number from 0 up");
  }

  /** What a string of base64 holds. */
  public byte[] bytes() throws IOException {
    byte[] bytes = Base64Text.decode(text());
    if (bytes == null) {
      throw new IOException("'" + name + "' is not base64");
    }
    return bytes;
  }

  /** The same for base64 of base64. */
  public byte[] bytesEncodedTwice() throws IOException {
    return new JsonValue(new String(bytes(), ISO_8859_1), name).bytes();
  }

  private <T> T as(Class<T> type, String words) throws IOException {
    if (!type.isInstance(value)) {
      throw new IOException("'" + name + "' is " + (value == null ? "missing" : "not " + words));
    }
    return type.cast(requireNonNull(value));
  }

  private static JsonValue read(JsonParser parser, String name, int[] room) throws IOException {
    if (--room[0] < 0) {
      throw new IOException("it has more than " + Limits.EVIDENCE_VALUES + " values");
    }
    if (parser.isExpectedStartObjectToken()) {
      Map<String, JsonValue> members = new HashMap<>();
      for (String member = Json.nextMember(parser);
          member != null;
          member = Json.nextMember(parser)) {
        if (members.put(member, read(parser, member, room)) != null) {
          throw new IOException("'" + member + "' is given twice");
        }
      }
      return new JsonValue(members, name);
    }
    if (parser.isExpectedStartArrayToken()) {
      List<JsonValue> values = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        values.add(read(parser, name, room));
      }
      return new JsonValue(values, name);
    }
    JsonToken token = parser.currentToken();
    boolean isLong =
        token == JsonToken.VALUE_NUMBER_INT
            && parser.getNumberType() != JsonParser.NumberType.BIG_INTEGER;
    Object scalar =
        isLong
            ? (Object) parser.getLongValue()
            : token == JsonToken.VALUE_STRING ? parser.getText() : token;
    return new JsonValue(token == JsonToken.VALUE_NULL ? null : scalar, name);
  }
}
