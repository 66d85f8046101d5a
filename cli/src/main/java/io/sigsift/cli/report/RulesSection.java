package io.sigsift.cli.report;

import io.sigsift.Rules;
import io.sigsift.cli.summary.SummaryText;
import io.sigsift.cli.terminal.Version;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What a report's run was judged by, so that a lax run does not look like a strict one. */
final class RulesSection {
  private static final int KEYS = 100;
  private static final int VALUES = 200;

  private RulesSection() {}

  /** One line for the top of the page. */
  static void summarise(Rules rules, Html page) {
    Map<String, List<String>> options = rules.options();
    long siteRules =
        Stream.of("accept", "policy-for", "trust-for", "distrust", "distrust-name")
            .mapToLong(name -> options.getOrDefault(name, List.of()).size())
            .sum();
    page.add(
        "<p class='note'>sigsift {}; <a href='#rules'>{}, policy {}, {}{}</a></p>",
        Version.number(),
        SummaryText.plural(
            rules.keys().stream().filter(key -> key.trust().startsWith("trusted")).count(),
            "anchor"),
        options.getOrDefault("policy", List.of("default")).get(0),
        SummaryText.plural(siteRules, "site rule"),
        options.getOrDefault("allow-unsigned", List.of()).contains("true")
            ? ", unsigned packets allowed"
            : "");
  }

  static void write(Rules rules, Html page) {
    List<Rules.GivenKey> keys = rules.keys();
    page.add("<h2 id='rules'>Anchors and rules</h2>");
    if (keys.isEmpty()) {
      page.add("<p>No key was trusted.</p>");
    } else {
      page.add(
          "<table id='anchors' class='stack'><thead><tr><th>Key, its file and its"
              + " fingerprint</th><th>Type</th><th>Trust</th><th>Ends</th></tr></thead><tbody>");
      for (Rules.GivenKey key : keys.subList(0, Math.min(keys.size(), KEYS))) {
        page.add(
            "<tr><td class='name'>{}<br><small>{}<br>{}</small></td><td>{}</td><td>{}</td><td"
                + " data-label='ends'>{}</td></tr>",
            key.name().orElse("(no name)"),
            key.source(),
            key.digest().orElse("a shared secret"),
            key.type(),
            key.trust(),
            key.notAfter()
                .map(end -> LocalDate.ofInstant(end, ZoneOffset.UTC).toString())
                .orElse(""));
      }
      page.add("</tbody></table>").leftOut(keys.size() - KEYS, "further keys");
    }
    Map<String, List<String>> options = new LinkedHashMap<>(rules.options());
    options.putIfAbsent("policy", List.of("default"));
    page.add("<table id='options' class='facts'>");
    options.forEach(
        (name, values) -> {
          page.add("<tr><th>--{}</th><td class='name'>", name);
          values.stream().limit(VALUES).forEach(value -> page.add("<div>{}</div>", value));
          page.leftOut(values.size() - VALUES, "further values").add("</td></tr>");
        });
    page.add("</table>");
  }
}
