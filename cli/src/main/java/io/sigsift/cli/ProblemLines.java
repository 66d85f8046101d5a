package io.sigsift.cli;

import io.sigsift.packet.Packet;

/** In live text output, a line for each problem as it comes. */
final class ProblemLines extends RecordWriter {
  private final boolean allowUnsigned;

  ProblemLines(Terminal terminal, boolean allowUnsigned) {
    super(terminal);
    this.allowUnsigned = allowUnsigned;
  }

  static String describe(Packet packet) {
    return "frame "
        + packet.frame
        + "  "
        + packet.verdict.code()
        + (packet.reason == null ? "" : " (" + packet.reason.code() + ")")
        + "  "
        + Problems.shorten(packet.name())
        + (packet.key == null ? "" : "  under " + Problems.shorten(packet.key));
  }

  @Override
  void write(Packet packet) {
    if (packet.reason != null || !packet.passes(allowUnsigned)) {
      out.append(quote(describe(packet))).append('\n');
    }
  }

  @Override
  String quote(String text) {
    return Terminal.printable(text);
  }
}
