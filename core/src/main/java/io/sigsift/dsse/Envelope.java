package io.sigsift.dsse;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import io.sigsift.Reason;
import io.sigsift.ledger.Limits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A parsed envelope, bare or from a Sigstore bundle. */
public final class Envelope {
  /**
   * One entry of {@code signatures}.
   *
   * @param text the signature as written
   * @param bytes the signature
   * @param keyId the unsigned hint at its key
   * @param certificate the PEM that older SLSA builders add
   */
  public record Entry(
      String text, byte[] bytes, @Nullable String keyId, @Nullable String certificate) {}

  /** Why the bytes are no usable envelope; null if they are one. */
  public @Nullable Reason broken;

  public @Nullable String type;
  public final List<Entry> signatures = new ArrayList<>(1);

  /** The payload, with room before it for the header of either encoding. */
  public byte[] buffer = {};

  public int payloadFrom;
  public int payloadTo;

  byte[] typeBytes = {};

  /** The base64 of the bundle's signing certificate. */
  @Nullable String certificate;

  private final byte[] bytes;
  private final int from;
  private final Set<String> seen = new HashSet<>();
  private int payloadText;

  /** Whether it holds a list that a reader of files would open, were this no envelope. */
  private boolean listsOthers;

  private Envelope(byte[] bytes, int from) {
    this.bytes = bytes;
    this.from = from;
  }

  public static Envelope parse(byte[] bytes, int from, int to) {
    Envelope envelope = new Envelope(bytes, from);
    try (JsonParser parser = Json.parser(bytes, from, to)) {
      parser.nextToken();
      envelope.readMembers(parser, true);
      envelope.expect(parser.nextToken() == null);
      envelope.complete();
    } catch (StreamConstraintsException e) {
      envelope.fail(Reason.TOO_LARGE);
    } catch (IOException e) {
      envelope.fail(Reason.BAD_ENCODING);
    }
    return envelope;
  }

  private void readMembers(JsonParser parser, boolean outermost) throws IOException {
    if (!expect(parser.isExpectedStartObjectToken())) {
      return;
    }
    for (String name = Json.nextMember(parser); name != null; name = Json.nextMember(parser)) {
      switch (name) {
        case "payload" -> {
          once(name);
          expect(parser.hasToken(JsonToken.VALUE_STRING));
          payloadText = from + (int) parser.currentTokenLocation().getByteOffset() + 1;
        }
        case "payloadType" -> {
          once(name);
          type = string(parser);
          expect(type != null);
        }
        case "signatures" -> {
          once(name);
          readSignatures(parser);
        }
        case "dsseEnvelope", "verificationMaterial", "signed", "messageSignature" -> {
          if (outermost) {
            readWrapperMember(name, parser);
          }
        }
        case "attestations" -> listsOthers |= parser.isExpectedStartArrayToken();
        case "provenance_summary" -> readSummary(parser);
        default -> {}
      }
      parser.skipChildren();
    }
  }

  private void readSummary(JsonParser parser) throws IOException {
    if (parser.isExpectedStartObjectToken()) {
      for (String name = Json.nextMember(parser); name != null; name = Json.nextMember(parser)) {
        listsOthers |= name.equals("provenance") && parser.isExpectedStartArrayToken();
        parser.skipChildren();
      }
    }
  }

  private void readWrapperMember(String name, JsonParser parser) throws IOException {
    if (name.equals("dsseEnvelope") && parser.isExpectedStartObjectToken()) {
      // It must be whole by itself, so that every reader of the file sees the same envelope.
      if (seen.contains("payload") || seen.contains("payloadType") || seen.contains("signatures")) {
        fail(Reason.DUPLICATE_FIELD);
      }
      readMembers(parser, false);
      if (!isWhole()) {
        fail(Reason.MISSING_ELEMENT);
      }
    } else if (name.equals("verificationMaterial")) {
      readCertificate(parser);
    }
    seen.add(name);
  }

  /** The signer's is the first {@code rawBytes}, in every version of the bundle. */
  private void readCertificate(JsonParser parser) throws IOException {
    for (int depth = parser.currentToken().isStructStart() ? 1 : 0; depth > 0; ) {
      JsonToken token = parser.nextToken();
      depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
      if (certificate == null
          && token == JsonToken.VALUE_STRING
          && "rawBytes".equals(parser.currentName())) {
        certificate = parser.getText();
      }
    }
  }

  private void readSignatures(JsonParser parser) throws IOException {
    if (!expect(parser.isExpectedStartArrayToken())) {
      return;
    }
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      if (signatures.size() == Limits.SIGNATURES_PER_ENVELOPE) {
        fail(Reason.TOO_LARGE);
      } else if (expect(parser.isExpectedStartObjectToken())) {
        readSignature(parser);
      }
      parser.skipChildren();
    }
  }

  private void readSignature(JsonParser parser) throws IOException {
    String text = null;
    String keyId = null;
    String pem = null;
    for (String name = Json.nextMember(parser); name != null; name = Json.nextMember(parser)) {
      switch (name) {
        case "sig" -> {
          if (text != null) {
            fail(Reason.DUPLICATE_FIELD);
          }
          text = string(parser);
          expect(text != null);
        }
        case "keyid" -> keyId = string(parser);
        case "cert" -> pem = string(parser);
        default -> {}
      }
      parser.skipChildren();
    }
    byte[] signature =
        text == null || text.contains("\\") ? null : Base64Text.decode(text.getBytes(UTF_8));
    if (text == null || signature == null) {
      fail(text == null ? Reason.MISSING_ELEMENT : Reason.BAD_BASE64);
    } else {
      signatures.add(new Entry(text, signature, keyId, pem));
    }
  }

  private void complete() {
    if (listsOthers && (seen.contains("payload") || seen.contains("messageSignature"))) {
      broken = Reason.ENVELOPE_BESIDE_LIST;
    } else if (!seen.contains("payload")
        && (seen.contains("signed") || seen.contains("messageSignature"))) {
      broken = seen.contains("signed") ? Reason.LEGACY_IN_TOTO : Reason.NO_ENVELOPE;
    } else if (type == null || !isWhole()) {
      fail(Reason.MISSING_ELEMENT);
    } else if (broken == null) {
      typeBytes = type.getBytes(UTF_8);
      // Half a surrogate pair would be signed as a question mark.
      expect(new String(typeBytes, UTF_8).equals(type));
      decodePayload();
    }
  }

  private void decodePayload() {
    int end = payloadText;
    while (bytes[end] != '"') {
      end += bytes[end] == '\\' ? 2 : 1;
    }
    payloadFrom = Pae.OVERHEAD_BYTES + typeBytes.length;
    buffer = new byte[payloadFrom + Base64Text.room(end - payloadText)];
    payloadTo = Base64Text.decode(bytes, payloadText, end, buffer, payloadFrom);
    if (payloadTo < 0) {
      fail(Reason.BAD_BASE64);
    }
  }

  private boolean isWhole() {
    return seen.contains("payload") && seen.contains("payloadType") && seen.contains("signatures");
  }

  private static @Nullable String string(JsonParser parser) throws IOException {
    return parser.hasToken(JsonToken.VALUE_STRING) ? parser.getText() : null;
  }

  private void once(String name) {
    if (!seen.add(name)) {
      fail(Reason.DUPLICATE_FIELD);
    }
  }

  private boolean expect(boolean condition) {
    if (!condition) {
      fail(Reason.BAD_ENCODING);
    }
    return condition;
  }

  private void fail(Reason reason) {
    broken = broken != null ? broken : reason;
  }
}
