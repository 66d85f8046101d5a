package io.sigsift.cli.record;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.DsseVersion;
import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.cli.terminal.Terminal;
import java.net.URI;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One JSON object for each record. A field without a value is left out. */
public final class JsonLines extends RecordWriter {
  private static final byte[] FRAME = ",\"frame\":".getBytes(US_ASCII);
  private static final byte[] TIME = ",\"time\":\"".getBytes(US_ASCII);
  private static final byte[] URI = ",\"name\":\"".getBytes(US_ASCII);

  private static final byte[] ACCEPTED = ",\"accepted\":true".getBytes(US_ASCII);

  private final Field input = new Field("{\"input\":", "", JsonLines::string);
  private final Field source = member("source");
  private final Field destination = member("destination");
  private final Field kind = member("kind");
  private final Field name = member("name");
  private final Field verdict = member("verdict");
  private final Field reason = member("reason");
  private final Field algorithm = member("algorithm");
  private final Field key = member("key");
  private final Field pae = member("pae");
  private final Field identity = member("identity");
  private final Field issuer = member("issuer");
  private final Field signedAt = member("signed_at");
  private final Field carrier = member("carrier");
  private final Field carriedIn = member("carried_in");

  JsonLines(Terminal terminal) {
    super(terminal);
  }

  @Override
  public void write(Result result, @Nullable Instant time) {
    input.write(result.input(), out);
    out.append(FRAME).appendNumber(result.frame());
    if (time != null) {
      out.append(TIME);
      time(time.getEpochSecond(), time.getNano());
      out.append('"');
    }
    source.write(result.source().orElse(null), out);
    destination.write(result.destination().orElse(null), out);
    kind.write(result.kind().code(), out);
    writeName(result);
    verdict.write(result.verdict().code(), out);
    reason.write(result.reason().map(Reason::code).orElse(null), out);
    if (result.accepted()) {
      out.append(ACCEPTED);
    }
    algorithm.write(result.algorithm().orElse(null), out);
    key.write(result.key().orElse(null), out);
    pae.write(result.dsseVersion().map(DsseVersion::code).orElse(null), out);
    if (result.issuer().isPresent()) {
      identity.write(result.identity().orElse(null), out);
      issuer.write(result.issuer().orElse(null), out);
      signedAt.write(result.signedAt().map(Instant::toString).orElse(null), out);
    }
    if (result.depth() > 0) {
      carrier.write(result.carrier().orElse(null), out);
      carriedIn.write(result.carriedIn().orElse(null), out);
      out.append(",\"depth\":").appendNumber(result.depth());
    }
    out.append('}').append('\n');
  }

  private void writeName(Result result) {
    int start = out.length();
    if (out.append(URI).appendUri(result)) {
      out.append('"');
    } else {
      out.truncate(start);
      name.write(result.name().orElse(null), out);
    }
  }

  /** A JSON string that is also safe on a terminal. */
  public static String string(String text) {
    StringBuilder json = new StringBuilder("\"");
    text.codePoints()
        .forEach(
            c -> {
              if (Terminal.isHidden(c)) {
                for (char unit : Character.toChars(c)) {
                  json.append(String.format(Locale.ROOT, "\\u%04x", (int) unit));
                }
              } else {
                json.append(c == '"' || c == '\\' ? "\\" : "").appendCodePoint(c);
              }
            });
    return json.append('"').toString();
  }

  private static Field member(String name) {
    return new Field(",\"" + name + "\":", "", JsonLines::string);
  }
}
