package io.sigsift.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.util.JsonParserDelegate;
import io.sigsift.ledger.Limits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import org.jspecify.annotations.Nullable;

/**
 * How JSON is parsed here. Only Jackson's byte parser gives offsets, and it keeps every member name
 * in a table that its factory hands on. It bounds their number but not their size, so long names
 * are counted here, and a factory that has seen one is replaced.
 */
public final class Json {
  private static final int SHORT_NAME = 64;

  /** A payload is only walked, so its names need no table. */
  private static final JsonFactory FOR_PAYLOADS =
      factory(100 * Limits.JSON_DEPTH, Integer.MAX_VALUE, false);

  private static volatile JsonFactory forEnvelopes = envelopeFactory();

  private Json() {}

  public static JsonParser parser(InputStream in) throws IOException {
    return new Charged(forEnvelopes.createParser(in));
  }

  public static JsonParser parser(byte[] bytes, int from, int to) throws IOException {
    return new Charged(forEnvelopes.createParser(bytes, from, to - from));
  }

  /** For a payload, which may be far deeper than an envelope, and must be UTF-8. */
  public static JsonParser payloadParser(byte[] bytes, int from, int to) throws IOException {
    return FOR_PAYLOADS.createParser(
        new InputStreamReader(
            new ByteArrayInputStream(bytes, from, to - from), UTF_8.newDecoder()));
  }

  /** Whether a range is exactly one JSON value. */
  public static boolean isDocument(byte[] bytes, int from, int to) {
    try (JsonParser parser = payloadParser(bytes, from, to)) {
      return parser.nextToken() != null && parser.skipChildren().nextToken() == null;
    } catch (IOException e) {
      return false;
    }
  }

  /**
   * Moves to the value of an object's next member and returns its name; null at the object's end.
   */
  public static @Nullable String nextMember(JsonParser parser) throws IOException {
    if (parser.nextToken() != JsonToken.FIELD_NAME) {
      return null;
    }
    String name = parser.currentName();
    parser.nextToken();
    return name;
  }

  /** Where the closing quote of a string is; {@code limit} if it has none before that. */
  public static int endOfString(byte[] text, int start, int limit) {
    int end = start;
    while (end < limit && text[end] != '"') {
      end += text[end] == '\\' ? 2 : 1;
    }
    return Math.min(end, limit);
  }

  /** The current value, if it is a string. */
  public static @Nullable String string(JsonParser parser) throws IOException {
    return parser.hasToken(JsonToken.VALUE_STRING) ? parser.getText() : null;
  }

  /** Payloads are decoded straight from the bytes, so no string that it builds need be long. */
  private static JsonFactory envelopeFactory() {
    return factory(Limits.JSON_DEPTH, Limits.JSON_TEXT_CHARACTERS, true);
  }

  private static JsonFactory factory(int depth, int longestText, boolean keepsNames) {
    return JsonFactory.builder()
        .disable(JsonFactory.Feature.CHARSET_DETECTION)
        .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
        .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
        .configure(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES, keepsNames)
        .streamReadConstraints(
            StreamReadConstraints.builder()
                .maxNestingDepth(depth)
                .maxStringLength(longestText)
                .maxNameLength(longestText)
                .maxNumberLength(longestText)
                .build())
        .build();
  }

  /** A parser that counts the long names which it passes. */
  private static final class Charged extends JsonParserDelegate {
    private long longNames;

    Charged(JsonParser parser) {
      super(parser);
    }

    @Override
    public JsonToken nextToken() throws IOException {
      JsonToken token;
      try {
        token = delegate.nextToken();
      } catch (IOException e) {
        // A name is in the table before the text after it turns out to be broken.
        charge(delegate.getParsingContext().getCurrentName());
        throw e;
      }
      if (token == JsonToken.FIELD_NAME) {
        charge(delegate.currentName());
      }
      return token;
    }

    @Override
    public JsonParser skipChildren() throws IOException {
      JsonToken token = currentToken();
      for (int depth = token != null && token.isStructStart() ? 1 : 0; depth > 0; ) {
        token = nextToken();
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
      }
      return this;
    }

    @Override
    public void close() throws IOException {
      delegate.close();
      if (longNames > 0) {
        forEnvelopes = envelopeFactory();
      }
    }

    private void charge(@Nullable String name) throws StreamConstraintsException {
      if (name != null && name.length() > SHORT_NAME) {
        longNames += name.length();
        if (longNames > Limits.JSON_NAME_CHARACTERS) {
          throw new StreamConstraintsException("the member names are too long");
        }
      }
    }
  }
}
