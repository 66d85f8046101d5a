package io.sigsift.dsse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import io.sigsift.Reason;
import io.sigsift.json.Base64Text;
import io.sigsift.json.Json;
import io.sigsift.ledger.Limits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A parsed envelope: bare, or out of a Sigstore bundle, a PEP 740 attestation or cosign's older
 * bundle.
 */
public final class Envelope {
  private static final String IN_TOTO = "application/vnd.in-toto+json";

  /**
   * One entry of {@code signatures}.
   *
   * @param text the signature as written
   * @param bytes the signature
   * @param keyId the unsigned hint at its key
   * @param certificate the one beside it, as PEM or in base64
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

  /** What came around the envelope. Nothing in it is signed. */
  final Wrapper wrapper = new Wrapper();

  private final Set<String> seen = new HashSet<>();

  /** The text that is being parsed, and in it the start of the payload's string. */
  private byte[] bytes;

  private int from;
  private int to;
  private byte[] payloadSource = {};
  private int payloadText;

  /** Whether it holds a list that a reader of files would open, were this no envelope. */
  private boolean listsOthers;

  /** A bundle holds either that or an envelope. */
  private boolean hasMessageSignature;

  private Envelope(byte[] bytes, int from) {
    this.bytes = bytes;
    this.from = from;
  }

  public static Envelope parse(byte[] bytes, int from, int to) {
    Envelope envelope = new Envelope(bytes, from);
    try {
      envelope.readDocument(to, true);
      envelope.complete();
    } catch (StreamConstraintsException e) {
      envelope.fail(Reason.TOO_LARGE);
    } catch (IOException e) {
      envelope.fail(Reason.BAD_ENCODING);
    }
    return envelope;
  }

  boolean isInToto() {
    return IN_TOTO.equals(type);
  }

  private void readDocument(int end, boolean outermost) throws IOException {
    int outerEnd = to;
    to = end;
    try (JsonParser parser = Json.parser(bytes, from, to)) {
      parser.nextToken();
      readMembers(parser, outermost);
      expect(parser.nextToken() == null);
    }
    to = outerEnd;
  }

  private void readMembers(JsonParser parser, boolean outermost) throws IOException {
    if (!expect(parser.isExpectedStartObjectToken())) {
      return;
    }
    for (String name = Json.nextMember(parser); name != null; name = Json.nextMember(parser)) {
      switch (name) {
        case "payload" -> readPayload(parser);
        case "payloadType" -> {
          once(name);
          type = Json.string(parser);
          expect(type != null);
        }
        case "signatures" -> {
          once(name);
          readSignatures(parser);
        }
        case "attestations", "attestation_bundles" ->
            listsOthers |= parser.isExpectedStartArrayToken();
        case "provenance_summary" ->
            listsOthers |= holds(parser, "provenance", JsonToken.START_ARRAY);
        case "attestation" -> listsOthers |= holds(parser, "bundle", JsonToken.START_OBJECT);
        default -> {
          if (outermost) {
            readWrapperMember(name, parser);
          }
        }
      }
      parser.skipChildren();
    }
  }

  private static boolean holds(JsonParser parser, String member, JsonToken start)
      throws IOException {
    boolean found = false;
    if (parser.isExpectedStartObjectToken()) {
      for (String name = Json.nextMember(parser); name != null; name = Json.nextMember(parser)) {
        found |= name.equals(member) && parser.hasToken(start);
        parser.skipChildren();
      }
    }
    return found;
  }

  private void readWrapperMember(String name, JsonParser parser) throws IOException {
    if (name.equals("dsseEnvelope") && parser.isExpectedStartObjectToken()) {
      beginInner(Wrapper.Sort.BUNDLE);
      readMembers(parser, false);
      endInner();
    } else if (name.equals("envelope") && parser.isExpectedStartObjectToken()) {
      readAttestation(parser);
    } else if (name.equals("base64Signature") && parser.hasToken(JsonToken.VALUE_STRING)) {
      readEncoded(offsetOf(parser) + 1);
    } else if (name.equals("signed") || name.equals("messageSignature")) {
      hasMessageSignature |=
          name.equals("messageSignature") && !parser.hasToken(JsonToken.VALUE_NULL);
      seen.add(name);
    } else {
      wrapper.read(name, parser, bytes, from);
    }
  }

  /** It must be whole by itself, so that every reader of the file sees the same envelope. */
  private void beginInner(Wrapper.Sort sort) {
    if (seen.contains("payload") || seen.contains("payloadType") || seen.contains("signatures")) {
      fail(Reason.DUPLICATE_FIELD);
    }
    wrapper.sort = sort;
  }

  private void endInner() {
    if (!isWhole()) {
      fail(Reason.MISSING_ELEMENT);
    }
  }

  /** PEP 740 has other names for the parts, and implies the type. */
  private void readAttestation(JsonParser parser) throws IOException {
    boolean begun = false;
    boolean hasPayload = false;
    for (String name = Json.nextMember(parser); name != null; name = Json.nextMember(parser)) {
      boolean statement = name.equals("statement");
      hasPayload |= name.equals("payload");
      if (!begun && (statement || name.equals("signature"))) {
        begun = true;
        beginInner(Wrapper.Sort.PEP_740);
        seen.add("payloadType");
        type = IN_TOTO;
      }
      if (statement) {
        readPayload(parser);
      } else if (name.equals("signature")) {
        once("signatures");
        addSignature(Json.string(parser), null, null);
      }
      parser.skipChildren();
    }
    if (begun && hasPayload) {
      fail(Reason.DUPLICATE_FIELD);
    } else if (begun) {
      endInner();
    }
  }

  /** cosign's older bundle has a whole envelope in base64, or for a plain file only a signature. */
  private void readEncoded(int text) throws IOException {
    int end = Json.endOfString(bytes, text, to);
    byte[] inner = new byte[Base64Text.room(end - text)];
    int length = Base64Text.decode(bytes, text, end, inner, 0);
    if (length < 0) {
      fail(Reason.BAD_BASE64);
    } else if (!new String(inner, 0, Math.min(length, 64), ISO_8859_1)
        .matches("(?s)\\s*\\{\\s*\".*")) {
      seen.add("messageSignature");
    } else {
      beginInner(Wrapper.Sort.COSIGN);
      byte[] outer = bytes;
      int outerFrom = from;
      bytes = inner;
      from = 0;
      readDocument(length, false);
      bytes = outer;
      from = outerFrom;
      endInner();
    }
  }

  private void readPayload(JsonParser parser) {
    once("payload");
    expect(parser.hasToken(JsonToken.VALUE_STRING));
    payloadSource = bytes;
    payloadText = offsetOf(parser) + 1;
  }

  private int offsetOf(JsonParser parser) {
    return from + (int) parser.currentTokenLocation().getByteOffset();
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
    String certificate = null;
    for (String name = Json.nextMember(parser); name != null; name = Json.nextMember(parser)) {
      switch (name) {
        case "sig" -> {
          if (text != null) {
            fail(Reason.DUPLICATE_FIELD);
          }
          text = Json.string(parser);
          expect(text != null);
        }
        case "keyid" -> keyId = Json.string(parser);
        case "cert", "certificate" -> {
          String given = Json.string(parser);
          certificate = given == null || given.isEmpty() ? certificate : given;
          wrapper.addCertificate(given);
        }
        case "intermediates" -> wrapper.readCertificates(parser);
        default -> {}
      }
      parser.skipChildren();
    }
    addSignature(text, keyId, certificate);
  }

  private void addSignature(
      @Nullable String text, @Nullable String keyId, @Nullable String certificate) {
    byte[] signature = text == null ? null : Base64Text.decode(text);
    if (text == null || signature == null) {
      fail(text == null ? Reason.MISSING_ELEMENT : Reason.BAD_BASE64);
    } else {
      signatures.add(new Entry(text, signature, keyId, certificate));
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
    } else if (hasMessageSignature && wrapper.sort == Wrapper.Sort.BUNDLE) {
      fail(Reason.DUPLICATE_FIELD);
    } else if (broken == null) {
      typeBytes = type.getBytes(UTF_8);
      // Half a surrogate pair would be signed as a question mark.
      expect(new String(typeBytes, UTF_8).equals(type));
      decodePayload();
    }
  }

  private void decodePayload() {
    int end = Json.endOfString(payloadSource, payloadText, payloadSource.length);
    payloadFrom = Pae.OVERHEAD_BYTES + typeBytes.length;
    buffer = new byte[payloadFrom + Base64Text.room(end - payloadText)];
    payloadTo = Base64Text.decode(payloadSource, payloadText, end, buffer, payloadFrom);
    if (payloadTo < 0) {
      fail(Reason.BAD_BASE64);
    }
  }

  private boolean isWhole() {
    return seen.contains("payload") && seen.contains("payloadType") && seen.contains("signatures");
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
