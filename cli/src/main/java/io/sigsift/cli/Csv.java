package io.sigsift.cli;

import io.sigsift.packet.Carrier;
import io.sigsift.packet.Notation;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import org.jspecify.annotations.Nullable;

/** A header and one RFC 4180 row for each record. */
final class Csv extends RecordWriter {
  Csv(Terminal terminal) {
    super(terminal);
    out.append(
        "input,frame,time,source,destination,kind,name,verdict,reason,algorithm,key,pae,carrier,carried_in,depth\n");
  }

  @Override
  void write(Packet packet) {
    cell(packet.input);
    out.append(',').appendUnsigned(packet.frame).append(',');
    if (packet.timeNanos != Origin.NO_TIME) {
      time(packet.timeNanos);
    }
    next(packet.source.text());
    next(packet.destination.text());
    next(packet.kind.code());
    Notation notation = packet.notation;
    if (notation != null && notation.isUri()) {
      notation.append(packet.nameBytes, packet.nameFrom, packet.nameTo, out.append(','));
    } else {
      next(packet.name());
    }
    next(packet.verdict.code());
    next(packet.reason == null ? null : packet.reason.code());
    next(packet.algorithm);
    next(packet.key());
    next(packet.dsseVersion == null ? null : packet.dsseVersion.code());
    Carrier carrier = packet.carrier;
    next(carrier == null ? null : carrier.name());
    next(carrier == null ? null : carrier.place().code());
    out.append(',');
    if (carrier != null) {
      out.appendUnsigned(carrier.depth());
    }
    out.append('\n');
  }

  /** A leading apostrophe keeps a spreadsheet from running the cell as a formula. */
  @Override
  String quote(String text) {
    String safe = Terminal.printable(text);
    String start = safe.stripLeading();
    if (!start.isEmpty() && "=+-@".indexOf(start.charAt(0)) >= 0 && !text.equals("-")) {
      safe = "'" + safe;
    }
    return safe.chars().anyMatch(c -> c == ',' || c == '"' || c == ';')
        ? '"' + safe.replace("\"", "\"\"") + '"'
        : safe;
  }

  private void next(@Nullable String value) {
    out.append(',');
    if (value != null) {
      cell(value);
    }
  }
}
