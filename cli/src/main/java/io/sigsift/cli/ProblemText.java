package io.sigsift.cli;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.packet.Limits;
import io.sigsift.pipeline.Configuration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The problems as an operator reads them, with what to pass next. */
final class ProblemText {
  private static final int GROUPS_PER_REASON = 8;

  private final Problems problems;
  private final Configuration configuration;
  private final boolean severalInputs;
  private final StringBuilder text = new StringBuilder();

  ProblemText(Problems problems, Configuration configuration, boolean severalInputs) {
    this.problems = problems;
    this.configuration = configuration;
    this.severalInputs = severalInputs;
  }

  String print() {
    Map<Problems.Cause, List<Problems.Group>> byReason = new LinkedHashMap<>();
    for (Problems.Group group : problems.groups()) {
      byReason
          .computeIfAbsent(
              new Problems.Cause(group.cause.verdict(), group.cause.reason(), null),
              cause -> new ArrayList<>())
          .add(group);
    }
    byReason.forEach(this::section);
    return text.toString();
  }

  private void section(Problems.Cause cause, List<Problems.Group> groups) {
    Reason reason = cause.reason();
    String meaning =
        reason != null
            ? reason.description() + " (" + reason.code() + ")"
            : cause.verdict() == Verdict.DIGEST
                ? "intact, but anyone can make a DigestSha256"
                : cause.verdict() == Verdict.VALID
                    ? "the signature matches and the key is trusted"
                    : "there is no signature";
    line(SummaryText.number(count(groups)) + " " + cause.verdict().code() + ": " + meaning);
    for (Problems.Group group : groups.subList(0, Math.min(groups.size(), GROUPS_PER_REASON))) {
      if (group.cause.key() != null || groups.size() > 1) {
        line(
            "  "
                + SummaryText.number(group.count)
                + (group.cause.key() == null ? " others" : " under " + group.cause.key()));
      }
      for (Problems.Example example : group.examples) {
        line(
            "    "
                + (severalInputs ? example.input() + " " : "")
                + "frame "
                + example.frame()
                + "  "
                + (example.name().isEmpty() ? "(" + example.kind().code() + ")" : example.name()));
        if (!example.carried().isEmpty()) {
          line("      " + example.carried());
        }
      }
      if (group.count > group.examples.size()) {
        line("    and " + SummaryText.number(group.count - group.examples.size()) + " more");
      }
    }
    if (groups.size() > GROUPS_PER_REASON) {
      line(
          "  "
              + SummaryText.number(count(groups.subList(GROUPS_PER_REASON, groups.size())))
              + " under other keys; --format jsonl lists every record");
    }
    String advice = advice(cause, groups.get(0).examples.get(0).kind());
    if (advice != null) {
      line("  Next: " + advice);
    }
    line("");
  }

  private @Nullable String advice(Problems.Cause cause, Kind kind) {
    Reason reason = cause.reason();
    if (reason == null) {
      boolean fails =
          cause.verdict() == Verdict.DIGEST
              || (cause.verdict() == Verdict.UNSIGNED
                  && (kind == Kind.NDN_DATA || kind == Kind.DSSE));
      return fails && !configuration.allowUnsigned() ? "--allow-unsigned lets these pass." : null;
    }
    boolean named = kind != Kind.CCNX_CONTENT && kind != Kind.DSSE;
    return switch (reason) {
      case UNKNOWN_KEY ->
          named
              ? "pass the key's certificate with --certs FILE, or the key with --trust NAME=FILE or"
                  + " --hmac NAME=FILE."
              : "pass the key with --trust FILE.";
      case NO_ANCHOR ->
          configuration.anchors().isEmpty()
              ? "nothing is trusted yet; pass your root certificate or key with --trust FILE."
              : "if you trust this key or its root, pass it with --trust FILE.";
      case MISSING_CERTIFICATE ->
          "pass the issuer's certificate with --certs FILE, or with --trust FILE if it is your"
              + " root.";
      case BAD_CERTIFICATE -> "if a genuine certificate exists, pass it with --certs FILE.";
      case CERTIFICATE_EXPIRED, CERTIFICATE_NOT_YET_VALID ->
          "pass a certificate for that time with --certs FILE; for input without timestamps, set"
              + " the clock with --at TIME.";
      case NAME_NOT_ALLOWED, ISSUER_NOT_ALLOWED ->
          "'sigsift explain --frame N' shows the rule; to allow these, pass --policy FILE or"
              + " --policy any.";
      case CHAIN_TOO_LONG -> "pass a certificate nearer to the key with --trust FILE.";
      case OUTSIDE_GRACE_PERIOD ->
          "for input without timestamps, set the clock with --at TIME; --grace widens the period.";
      case PAYLOAD_TYPE_NOT_ALLOWED -> "if you accept this type, add it with --payload-type TYPE.";
      case BELOW_THRESHOLD ->
          "pass the other signers' keys with --trust FILE, or lower --threshold.";
      case TOO_LARGE ->
          kind == Kind.DSSE
              ? "an envelope may have "
                  + (Limits.ENVELOPE_BYTES >> 20)
                  + " MiB of JSON (an eighth of the heap, at most 256), "
                  + Limits.SIGNATURES_PER_ENVELOPE
                  + " signatures and 100 levels."
              : "a packet may have "
                  + (Limits.PACKET_BYTES >> 20)
                  + " MiB, and carry Data to a depth of "
                  + Limits.CARRIED_DEPTH
                  + ".";
      case SNAP_LENGTH -> "capture whole frames, as with tcpdump -s 0.";
      default -> null;
    };
  }

  private static long count(List<Problems.Group> groups) {
    return groups.stream().mapToLong(group -> group.count).sum();
  }

  private void line(String line) {
    text.append(Terminal.printable(line)).append('\n');
  }
}
