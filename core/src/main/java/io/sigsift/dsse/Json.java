package io.sigsift.dsse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** How JSON is parsed here. */
final class Json {
  static final int MAX_DEPTH = 100;
  private static final int MAX_STRING = 1 << 20;

  /** Payloads are decoded straight from the bytes, so no string that it builds need be long. */
  private static final JsonFactory FACTORY = factory(MAX_DEPTH);

  private static final JsonFactory FOR_PAYLOADS = factory(100 * MAX_DEPTH);

  private Json() {}

  static JsonParser parser(InputStream in) throws IOException {
    return FACTORY.createParser(in);
  }

  static JsonParser parser(byte[] bytes, int from, int to) throws IOException {
    return FACTORY.createParser(bytes, from, to - from);
  }

  /** Whether a range is exactly one JSON value. */
  static boolean isDocument(byte[] bytes, int from, int to) {
    try (JsonParser parser = FOR_PAYLOADS.createParser(bytes, from, to - from)) {
      return parser.nextToken() != null && parser.skipChildren().nextToken() == null;
    } catch (IOException e) {
      return false;
    }
  }

  /**
   * Moves to the value of an object's next member and returns its name; null at the object's end.
   */
  static @Nullable String nextMember(JsonParser parser) throws IOException {
    String name = parser.nextFieldName();
    if (name != null) {
      parser.nextToken();
    }
    return name;
  }

  private static JsonFactory factory(int depth) {
    return JsonFactory.builder()
        .disable(JsonFactory.Feature.CHARSET_DETECTION)
        .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
        .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
        .streamReadConstraints(
            StreamReadConstraints.builder()
                .maxNestingDepth(depth)
                .maxStringLength(MAX_STRING)
                .build())
        .build();
  }
}
