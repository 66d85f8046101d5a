package io.sigsift.keyfile;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.SshWire;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.trust.Anchor;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.InvalidKeyException;
import java.time.DateTimeException;
import java.time.OffsetDateTime;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads securesystemslib keys, JWKs (RFC 7517), npm's keys and NDNCERT's profiles of authorities:
 * one, several in a row, an array, a JWK set or a client.conf.
 */
final class JsonKeys {
  private static final Pattern SCHEME =
      Pattern.compile(
          "(ed25519|EdDSA|Ed25519)|(ecdsa-sha2-nistp|ES|rsassa-pss-sha|PS|rsa-pkcs1v15-sha|RS)(224|256|384|512|521)");

  private final KeyFile file;
  private final String source;
  private final List<Anchor> anchors;

  private JsonKeys(KeyFile file) {
    this.file = file;
    this.source = file.source;
    this.anchors = file.anchors;
  }

  static void read(String text, KeyFile file) throws InvalidKeyException {
    JsonKeys keys = new JsonKeys(file);
    try (JsonParser parser =
        new JsonFactory()
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
            .enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS.mappedFeature())
            .createParser(text)) {
      while (parser.nextToken() != null) {
        keys.readValue(parser);
      }
    } catch (JsonProcessingException e) {
      throw new InvalidKeyException(
          "broken JSON"
              + (e.getLocation() == null ? "" : " in line " + e.getLocation().getLineNr())
              + ": "
              + e.getOriginalMessage(),
          e);
    } catch (IOException | IllegalArgumentException | DateTimeException e) {
      throw new InvalidKeyException("a broken JSON key: " + e.getMessage(), e);
    }
    if (keys.anchors.isEmpty()) {
      throw notAKey();
    }
  }

  private void readValue(JsonParser parser) throws IOException, InvalidKeyException {
    if (parser.isExpectedStartArrayToken()) {
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        readValue(parser);
      }
      return;
    }
    int before = anchors.size();
    Map<String, String> fields = new HashMap<>();
    readFields(parser, fields);
    if (!fields.getOrDefault("private", "").isEmpty()
        || fields.containsKey("d")
        || fields.containsKey("k")) {
      throw new InvalidKeyException(KeyFile.PRIVATE);
    } else if (fields.containsKey("kty")) {
      add(jwk(fields), fields.get("kid"), fields.get("alg"), null);
    } else if ("ssh".equals(fields.get("keytype"))) {
      // Its scheme is only the type of the key.
      add(SshWire.publicKey(bytes(fields, "public")), fields.get("keyid"), null, null);
    } else if (fields.containsKey("keytype") && fields.containsKey("key")) {
      add(
          VerificationKey.parse(bytes(fields, "key")),
          fields.get("keyid"),
          fields.get("scheme"),
          fields.get("expires"));
    } else if (fields.containsKey("keytype")) {
      add(
          securesystemslib(field(fields, "public")),
          fields.get("keyid"),
          fields.get("scheme"),
          null);
    } else if (fields.containsKey("keyId") && fields.containsKey("rawBytes")) {
      add(
          VerificationKey.parse(bytes(fields, "rawBytes")),
          fields.get("keyId"),
          null,
          fields.get("end"));
    } else if (fields.containsKey("ca-prefix")) {
      file.readWrapped(
          Base64.getDecoder().decode(field(fields, "certificate").replaceAll("\\s", "")));
    } else if (anchors.size() == before) {
      throw notAKey();
    }
  }

  private void readFields(JsonParser parser, Map<String, String> fields)
      throws IOException, InvalidKeyException {
    if (!parser.isExpectedStartObjectToken()) {
      throw notAKey();
    }
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      if (parser.nextToken() == JsonToken.VALUE_STRING) {
        fields.put(name, parser.getText());
      } else if (name.equals("keyval")
          || ((name.equals("publicKey") || name.equals("validFor"))
              && parser.isExpectedStartObjectToken())) {
        readFields(parser, fields);
      } else if ((name.equals("keys") || name.equals("ca-list"))
          && parser.isExpectedStartArrayToken()) {
        readValue(parser);
      }
      parser.skipChildren();
    }
  }

  private VerificationKey securesystemslib(String value) throws IOException, InvalidKeyException {
    return value.matches("\\p{XDigit}{64}")
        ? VerificationKey.ed25519(HexFormat.of().parseHex(value))
        : KeyFile.parsePem(value, source).key();
  }

  private static VerificationKey jwk(Map<String, String> fields) throws InvalidKeyException {
    String sort =
        field(fields, "kty").equals("RSA")
            ? "RSA"
            : field(fields, "kty") + " " + field(fields, "crv");
    return switch (sort) {
      case "RSA" -> VerificationKey.rsa(number(fields, "n"), number(fields, "e"));
      case "OKP Ed25519" -> VerificationKey.ed25519(bytes(fields, "x"));
      case "EC P-256", "EC P-384", "EC P-521" -> {
        int width = (Integer.parseInt(sort.substring(5)) + 7) / 8;
        yield VerificationKey.ec(
            Curve.valueOf("P" + sort.substring(5)),
            ByteBuffer.allocate(1 + 2 * width)
                .put((byte) 4)
                .put(Der.fixedWidth(number(fields, "x"), width))
                .put(Der.fixedWidth(number(fields, "y"), width))
                .array());
      }
      default -> throw new InvalidKeyException("a JWK of type " + sort + " is not supported");
    };
  }

  private void add(
      VerificationKey key, @Nullable String id, @Nullable String schemeName, @Nullable String end)
      throws InvalidKeyException {
    Anchor.Usage usage = new Anchor.Usage(id, null, null, null);
    if (schemeName != null) {
      Matcher parts = SCHEME.matcher(schemeName);
      if (!parts.matches()) {
        throw new InvalidKeyException("the scheme '" + schemeName + "' is not supported");
      }
      Scheme scheme =
          switch (Objects.requireNonNullElse(parts.group(2), "")) {
            case "" -> Scheme.ED25519;
            case "ES", "ecdsa-sha2-nistp" -> Scheme.ECDSA;
            case "PS", "rsassa-pss-sha" -> Scheme.RSA_PSS;
            default -> Scheme.RSA_PKCS1;
          };
      if (scheme.keyType() != key.type()) {
        throw new InvalidKeyException(
            "the scheme '" + schemeName + "' does not fit its " + key + " key");
      }
      usage =
          new Anchor.Usage(
              id,
              scheme,
              scheme == Scheme.ED25519
                  ? null
                  : Hash.valueOf("SHA" + parts.group(3).replace("521", "512")),
              null);
    }
    anchors.add(
        new Anchor(
            key,
            key.fingerprint(),
            null,
            null,
            null,
            source,
            end == null ? null : OffsetDateTime.parse(end).toInstant(),
            usage));
  }

  private static BigInteger number(Map<String, String> fields, String name)
      throws InvalidKeyException {
    return new BigInteger(1, bytes(fields, name));
  }

  private static byte[] bytes(Map<String, String> fields, String name) throws InvalidKeyException {
    return Base64.getUrlDecoder().decode(field(fields, name).replace('+', '-').replace('/', '_'));
  }

  private static String field(Map<String, String> fields, String name) throws InvalidKeyException {
    String value = fields.get(name);
    if (value == null) {
      throw new InvalidKeyException("the JSON key has no '" + name + "'");
    }
    return value;
  }

  private static InvalidKeyException notAKey() {
    return new InvalidKeyException(
        "this JSON is no JWK, securesystemslib key, npm key list or NDNCERT profile");
  }
}
