package io.sigsift.cli;

import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.packet.Format;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import io.sigsift.pipeline.RecordSink;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the HTML report shows, gathered in bounded memory. */
final class ReportData implements RecordSink {
  static final int ROWS_PER_VERDICT = 250;

  private static final int MAX_SIGNERS = 10_000;
  private static final int PREFIX_COMPONENTS = 4;

  /** One problem. */
  record Row(
      String input,
      long frame,
      long timeNanos,
      Verdict verdict,
      @Nullable Reason reason,
      String name,
      String carried,
      String key) {}

  final Timeline byTime = new Timeline();

  /** For input without timestamps. */
  final Timeline byPosition = new Timeline();

  final Counter prefixes = new Counter(10_000);

  /** For each key that packets name, their counts by verdict. */
  final Map<String, long[]> signers = new HashMap<>();

  final List<Row> rows = new ArrayList<>();
  long problems;
  long unlistedSignatures;
  long untimed;
  long lastMillis = Long.MIN_VALUE;

  private final long[] problemsByVerdict = new long[Verdict.values().length];
  private final boolean allowUnsigned;

  ReportData(boolean allowUnsigned) {
    this.allowUnsigned = allowUnsigned;
  }

  @Override
  public void accept(Packet packet) {
    lastMillis = Math.max(lastMillis, packet.clockMillis);
    if (packet.timeNanos == Origin.NO_TIME) {
      byPosition.add(++untimed, packet.verdict);
    } else {
      byTime.add(packet.clockMillis, packet.verdict);
    }
    String key = Problems.shorten(packet.key());
    if (signers.size() >= MAX_SIGNERS && !signers.containsKey(key)) {
      unlistedSignatures += key.isEmpty() ? 0 : 1;
    } else if (!key.isEmpty()) {
      signers
          .computeIfAbsent(key, first -> new long[problemsByVerdict.length])[
          packet.verdict.ordinal()]++;
    }
    boolean failed = !packet.passes(allowUnsigned);
    if (failed || packet.reason != null) {
      String name = Problems.shorten(packet.name());
      if (failed) {
        prefixes.add(
            name.isEmpty() ? "(no name)" : packet.format == Format.DSSE ? name : prefixOf(name));
      }
      problems++;
      if (problemsByVerdict[packet.verdict.ordinal()]++ < ROWS_PER_VERDICT) {
        rows.add(
            new Row(
                packet.input,
                packet.frame,
                packet.timeNanos,
                packet.verdict,
                packet.reason,
                name,
                Problems.carried(packet),
                key));
      }
    }
  }

  /** The first few components, and never the last, which mostly differs from packet to packet. */
  private static String prefixOf(String name) {
    List<String> parts = List.of(name.split("/", -1));
    return String.join(
        "/",
        parts.subList(
            0,
            Math.min(
                Math.max(2, parts.size() - 1), Math.min(parts.size(), 1 + PREFIX_COMPONENTS))));
  }
}
