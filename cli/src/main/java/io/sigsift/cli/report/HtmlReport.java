package io.sigsift.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.Input;
import io.sigsift.KeyEntry;
import io.sigsift.Verdict;
import io.sigsift.cli.summary.Problems;
import io.sigsift.cli.summary.SummaryText;
import io.sigsift.cli.terminal.Terminal;
import io.sigsift.cli.terminal.Version;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** {@code --report}: one page that needs nothing beside it. It says what it leaves out. */
final class HtmlReport {
  private static final int SIGNERS = 100;
  private static final int PREFIXES = 10;
  private static final int FINDINGS = 5;
  private static final int INPUTS = 5;
  private static final int CHAIN = 30;
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS").withZone(ZoneOffset.UTC);

  private final String script;
  private final Html page;
  private final ReportData data;
  private final SummaryText summary;
  private final List<Input> inputs;
  private final List<String> warnings;
  private final Map<String, KeyEntry> keys = new HashMap<>();

  HtmlReport(
      ReportData data,
      SummaryText summary,
      List<Input> inputs,
      List<KeyEntry> entries,
      List<String> warnings)
      throws IOException {
    this.script = Html.resource("report.js");
    this.page = Html.page(summary.result(), script);
    this.warnings = warnings;
    this.data = data;
    this.summary = summary;
    this.inputs = inputs;
    for (KeyEntry entry : entries) {
      for (String label : List.of(Terminal.shorten(entry.label()), entry.digest())) {
        if (data.signers.containsKey(label)) {
          keys.merge(label, entry, (known, other) -> known.hasChain() ? known : other);
        }
      }
    }
  }

  void writeTo(OutputStream out) throws IOException {
    headline();
    timelines();
    signers();
    prefixes();
    problems();
    RulesSection.write(summary.verifier().rules(), page);
    page.add(
        "<h2>The run</h2><table class='facts'><tr><th>version</th><td class='name'>sigsift"
            + " {}</td></tr>",
        Version.number());
    summary.facts().stream()
        .filter(fact -> !fact.getKey().equals("unchecked"))
        .forEach(
            fact ->
                page.add(
                    "<tr><th>{}</th><td class='name'>{}</td></tr>",
                    fact.getKey(),
                    fact.getValue()));
    out.write(
        page.add("</table><script>" + script + "</script></body></html>\n")
            .toString()
            .getBytes(UTF_8));
  }

  private void headline() {
    boolean passed = summary.run().passed();
    page.add(
        "<header class='{}'><h1>{}</h1><p>{}</p></header>",
        passed ? "passed" : "failed",
        passed
            ? "Passed: " + SummaryText.plural(summary.run().records(), "record")
            : summary.result(),
        inputs.stream().limit(INPUTS).map(Input::label).collect(Collectors.joining(", "))
            + (inputs.size() > INPUTS ? " and " + (inputs.size() - INPUTS) + " more" : ""));
    RulesSection.summarise(summary.verifier().rules(), page);
    page.add("<p class='counts'>");
    counts(verdict -> summary.run().count(verdict));
    if (summary.run().accepted() > 0) {
      page.add(
          "<span>{} accepted by site rules</span>", SummaryText.number(summary.run().accepted()));
    }
    page.add("</p><ul id='findings'>");
    Set<List<Object>> shown = new HashSet<>();
    for (ReportData.Row row : worstFirst()) {
      if (shown.size() < FINDINGS && shown.add(List.of(row.verdict(), row.key()))) {
        page.add(
            "<li><b class='verdict {}'>{}</b> <span class='name'>{}</span><br><small>{}{}, frame"
                + " {}{}{}</small></li>",
            row.verdict().code(),
            row.verdict().code(),
            row.name(),
            row.reason() == null ? "not signed with a key" : row.reason().description(),
            row.key().isEmpty() ? "" : "; key " + row.key(),
            row.frame(),
            row.time() == null ? "" : ", " + time(row) + " UTC",
            row.carried().isEmpty() ? "" : "; " + row.carried());
      }
    }
    List<String> gaps =
        Stream.concat(summary.run().errors().stream(), summary.run().unchecked().stream()).toList();
    gaps.stream()
        .limit(FINDINGS)
        .forEach(gap -> page.add("<li><b class='verdict incomplete'>unchecked</b> {}</li>", gap));
    warnings.stream()
        .limit(FINDINGS)
        .forEach(warning -> page.add("<li><b>warning</b> {}</li>", warning));
    summary.run().notes().forEach(note -> page.add("<li><b>note</b> {}</li>", note));
    page.add("</ul>")
        .leftOut(gaps.size() - FINDINGS, "further causes of unchecked input")
        .leftOut(warnings.size() - FINDINGS, "further warnings");
  }

  private void timelines() {
    if (!data.byTime.slices().isEmpty()) {
      TimelineChart.draw(
          data.byTime,
          millis -> TIME.format(Instant.ofEpochMilli(millis)) + " UTC",
          page.add("<h2>Verdicts over time</h2>"));
    }
    if (data.untimed > 0) {
      TimelineChart.draw(
          data.byPosition,
          position -> "record " + Math.min(Math.max(1, position), data.untimed),
          page.add("<h2>Verdicts by position, for input without times</h2>"));
    }
  }

  private void signers() {
    page.add(
        "<h2>Signers</h2><table id='signers' class='sortable stack'><thead><tr><th>Key, and its"
            + " chain"
            + " upwards</th><th>Type</th><th>Trust</th><th>Packets</th><th>Verdicts</th></tr></thead><tbody>");
    ToLongFunction<long[]> total = counts -> LongStream.of(counts).sum();
    Comparator<long[]> order =
        Comparator.<long[]>comparingLong(
                counts -> counts[Verdict.VALID.ordinal()] - total.applyAsLong(counts))
            .thenComparingLong(counts -> -total.applyAsLong(counts));
    data.signers.entrySet().stream()
        .sorted(Map.Entry.comparingByValue(order))
        .limit(SIGNERS)
        .forEach(
            signer -> {
              KeyEntry entry = keys.get(signer.getKey());
              page.add("<tr><td class='name'>{}", signer.getKey());
              Stream.iterate(entry, Objects::nonNull, below -> below.issuer().orElse(null))
                  .skip(1)
                  .limit(CHAIN)
                  .forEach(
                      issuer ->
                          page.add("<br><small>↳ {}</small>", Terminal.shorten(issuer.label())));
              page.add(
                  "</td><td>{}</td><td>{}</td><td class='number' data-label='packets'>{}</td><td"
                      + " class='counts'>",
                  entry == null ? "" : entry.type(),
                  entry != null
                      ? entry.trust()
                      : data.identities.contains(signer.getKey())
                          ? "a keyless identity"
                          : "not a known key",
                  SummaryText.number(total.applyAsLong(signer.getValue())));
              counts(verdict -> signer.getValue()[verdict.ordinal()]);
              page.add("</td></tr>");
            });
    page.add("</tbody></table>")
        .leftOut(data.signers.size() - SIGNERS, "signers with fewer failures");
    page.leftOut(data.unlistedSignatures, "packets under yet other keys");
  }

  private void prefixes() {
    if (data.prefixes.distinct() > 0) {
      page.add("<h2>Prefixes with most failures</h2><table id='prefixes'>");
      data.prefixes
          .top(PREFIXES)
          .forEach(
              prefix ->
                  page.add(
                      "<tr><td class='number'>{}</td><td class='name'>{}</td></tr>",
                      SummaryText.number(prefix.getValue()),
                      prefix.getKey()));
      page.add("</table>")
          .leftOut(data.prefixes.distinct() - PREFIXES, "prefixes with fewer failures");
      page.leftOut(data.prefixes.others(), "failures under yet other prefixes");
    }
  }

  private void problems() {
    if (data.rows.isEmpty()) {
      return;
    }
    page.add(
        "<h2>Problems</h2><p><input id='filter' type='search' placeholder='Filter'"
            + " aria-label='Filter'> <select id='verdict' aria-label='Verdict'><option"
            + " value=''>every verdict</option>");
    worstFirst().stream()
        .map(ReportData.Row::verdict)
        .distinct()
        .forEach(verdict -> page.add("<option>{}</option>", verdict.code()));
    page.add("</select> <span id='shown'></span></p>");
    page.leftOut(
        data.problems - data.rows.size(),
        "problems after the first "
            + ReportData.ROWS_PER_VERDICT
            + " of each verdict; --format jsonl lists them all");
    page.add(
            "<div class='scroll'><table id='problems'"
                + " class='sortable stack'><thead><tr><th>Frame</th><th>Time"
                + " (UTC)</th><th>Verdict</th><th>Reason</th><th>Name</th><th>Key</th>")
        .add(inputs.size() > 1 ? "<th>Input</th>" : "")
        .add("</tr></thead><tbody>");
    for (ReportData.Row row : worstFirst()) {
      page.add(
          "<tr><td class='number' data-label='frame'>{}</td><td>{}</td><td><b class='verdict"
              + " {}'>{}</b></td><td>{}</td><td class='name'>{}",
          row.frame(),
          time(row),
          row.verdict().code(),
          row.verdict().code(),
          row.reason() == null ? "" : row.reason().code(),
          row.name());
      if (!row.carried().isEmpty()) {
        page.add("<br><small>{}</small>", row.carried());
      }
      page.add("</td><td class='name' data-label='signed by'>{}</td>", row.key());
      (inputs.size() > 1 ? page.add("<td class='name'>{}</td>", row.input()) : page).add("</tr>");
    }
    page.add("</tbody></table></div>");
  }

  private List<ReportData.Row> worstFirst() {
    return data.rows.stream()
        .sorted(Comparator.comparingInt(row -> Problems.severity(row.verdict())))
        .toList();
  }

  private void counts(ToLongFunction<Verdict> count) {
    Stream.of(Verdict.values())
        .sorted(Comparator.comparingInt(Problems::severity))
        .filter(verdict -> count.applyAsLong(verdict) > 0)
        .forEach(
            verdict ->
                page.add(
                    "<b class='verdict {}'>{} {}</b> ",
                    verdict.code(),
                    SummaryText.number(count.applyAsLong(verdict)),
                    verdict.code()));
  }

  private static String time(ReportData.Row row) {
    return row.time() == null ? "" : TIME.format(row.time());
  }
}
