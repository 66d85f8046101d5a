package io.sigsift.cli;

import io.sigsift.packet.Packet;

/** A line of text for each record, for output that cannot wait to be grouped. */
final class TextLines extends RecordWriter {
  TextLines(Terminal terminal) {
    super(terminal);
  }

  @Override
  void write(Packet packet) {
    String reason = packet.reason == null ? "" : " (" + packet.reason.code() + ")";
    String signer = packet.key();
    String key = signer == null ? "" : "  under " + Problems.shorten(signer);
    out.append(
            quote(
                "frame "
                    + packet.frame
                    + "  "
                    + packet.verdict.code()
                    + reason
                    + "  "
                    + Problems.shorten(packet.name())
                    + key))
        .append('\n');
  }

  @Override
  String quote(String text) {
    return Terminal.printable(text);
  }
}
