package io.sigsift.dsse;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.sigsift.json.Json;
import io.sigsift.keyless.JsonValue;
import io.sigsift.ledger.Limits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The certificates and evidence that came with an envelope. They are only noted here, since a fault
 * in them must not bear on an envelope that a trusted key has signed.
 */
final class Wrapper {
  /** What the envelope came in. */
  enum Sort {
    NONE,
    BUNDLE,
    PEP_740,
    COSIGN
  }

  Sort sort = Sort.NONE;

  /** The signer's certificate, as PEM or in base64. */
  @Nullable String certificate;

  /** Every certificate in the wrapper or beside a signature, as far as the limit goes. */
  final List<String> certificates = new ArrayList<>(0);

  boolean hasTooManyCertificates;

  private final Set<String> seen = new HashSet<>();
  private boolean repeats;
  private @Nullable String mediaType;
  private boolean isVersion1;
  private String materialName = "";
  private byte[] source = {};
  private int materialFrom;
  private int materialTo;

  /** Takes a member of the outermost object, whose text starts at {@code from}. */
  void read(String name, JsonParser parser, byte[] bytes, int from) throws IOException {
    switch (name) {
      case "mediaType" -> mediaType = Json.string(parser);
      case "version" ->
          isVersion1 = parser.hasToken(JsonToken.VALUE_NUMBER_INT) && parser.getText().equals("1");
      case "cert" -> addSigner(Json.string(parser));
      case "verificationMaterial", "verification_material" -> {
        repeats |= !materialName.isEmpty();
        materialName = name;
        source = bytes;
        materialFrom = from + (int) parser.currentTokenLocation().getByteOffset();
        findCertificates(parser);
        materialTo = from + (int) parser.currentLocation().getByteOffset();
      }
      default -> {
        return;
      }
    }
    repeats |= !seen.add(name);
  }

  void readCertificates(JsonParser parser) throws IOException {
    if (parser.isExpectedStartArrayToken()) {
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        addCertificate(Json.string(parser));
        parser.skipChildren();
      }
    }
  }

  void addCertificate(@Nullable String text) {
    if (text != null && certificates.size() < Limits.CERTIFICATES_PER_ENVELOPE) {
      certificates.add(text);
    } else {
      hasTooManyCertificates |= text != null;
    }
  }

  /** Whether a trusted root could vouch for it. */
  boolean isKeyless() {
    return certificate != null && (sort == Sort.BUNDLE || sort == Sort.PEP_740);
  }

  /** The verification material of one that {@link #isKeyless}, read strictly. */
  JsonValue material() throws IOException {
    boolean bundle = sort == Sort.BUNDLE;
    if (repeats
        || !materialName.equals(bundle ? "verificationMaterial" : "verification_material")) {
      throw new IOException("its verification material, type or version is missing or given twice");
    }
    if (bundle ? mediaType == null : !isVersion1) {
      throw new IOException(
          bundle ? "the bundle has no mediaType" : "the attestation's version is not 1");
    }
    return JsonValue.parse(source, materialFrom, materialTo);
  }

  /** Null for a PEP 740 attestation. */
  @Nullable String mediaType() {
    return sort == Sort.BUNDLE ? mediaType : null;
  }

  private void addSigner(@Nullable String text) {
    certificate = certificate != null ? certificate : text;
    addCertificate(text);
  }

  /** The signer's is the first, in every version of the bundle. */
  private void findCertificates(JsonParser parser) throws IOException {
    for (int depth = parser.currentToken().isStructStart() ? 1 : 0; depth > 0; ) {
      JsonToken token = parser.nextToken();
      depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
      if (token == JsonToken.VALUE_STRING
          && ("rawBytes".equals(parser.currentName())
              || (depth == 1 && "certificate".equals(parser.currentName())))) {
        addSigner(parser.getText());
      }
    }
  }
}
