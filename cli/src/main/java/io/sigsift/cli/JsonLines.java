package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.packet.Carrier;
import io.sigsift.packet.Notation;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One JSON object for each record. A field without a value is left out. */
final class JsonLines extends RecordWriter {
  private static final byte[] INPUT = "{\"input\":".getBytes(US_ASCII);
  private static final byte[] FRAME = member("frame");
  private static final byte[] TIME = member("time");
  private static final byte[] SOURCE = member("source");
  private static final byte[] DESTINATION = member("destination");
  private static final byte[] KIND = member("kind");
  private static final byte[] NAME = member("name");
  private static final byte[] VERDICT = member("verdict");
  private static final byte[] REASON = member("reason");
  private static final byte[] ALGORITHM = member("algorithm");
  private static final byte[] KEY = member("key");

  private static final byte[] PAE = member("pae");
  private static final byte[] CARRIER = member("carrier");
  private static final byte[] CARRIED_IN = member("carried_in");
  private static final byte[] DEPTH = member("depth");

  JsonLines(Terminal terminal) {
    super(terminal);
  }

  @Override
  void write(Packet packet) {
    field(INPUT, packet.input);
    out.append(FRAME).appendUnsigned(packet.frame);
    if (packet.timeNanos != Origin.NO_TIME) {
      out.append(TIME).append('"');
      time(packet.timeNanos);
      out.append('"');
    }
    field(SOURCE, packet.source.text());
    field(DESTINATION, packet.destination.text());
    field(KIND, packet.kind.code());
    Notation notation = packet.notation;
    if (notation != null && notation.isUri()) {
      notation.append(
          packet.nameBytes, packet.nameFrom, packet.nameTo, out.append(NAME).append('"'));
      out.append('"');
    } else {
      field(NAME, packet.name());
    }
    field(VERDICT, packet.verdict.code());
    field(REASON, packet.reason == null ? null : packet.reason.code());
    field(ALGORITHM, packet.algorithm);
    field(KEY, packet.key());
    field(PAE, packet.dsseVersion == null ? null : packet.dsseVersion.code());
    Carrier carrier = packet.carrier;
    if (carrier != null) {
      field(CARRIER, carrier.name());
      field(CARRIED_IN, carrier.place().code());
      out.append(DEPTH).appendUnsigned(carrier.depth());
    }
    out.append('}').append('\n');
  }

  @Override
  String quote(String text) {
    return string(text);
  }

  /** A JSON string that is also safe on a terminal. */
  static String string(String text) {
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

  private void field(byte[] member, @Nullable String value) {
    if (value != null) {
      out.append(member);
      cell(value);
    }
  }

  private static byte[] member(String name) {
    return (",\"" + name + "\":").getBytes(US_ASCII);
  }
}
