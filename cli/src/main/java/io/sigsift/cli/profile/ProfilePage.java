package io.sigsift.cli.profile;

import io.sigsift.cli.report.Html;
import io.sigsift.cli.summary.SummaryText;
import io.sigsift.cli.terminal.Terminal;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/**
 * A profile as one page of charts. Drawings stretch with the page, so their words stand outside
 * them.
 */
final class ProfilePage {
  private static final double WIDTH = 1000;
  private static final double HEIGHT = 100;

  private ProfilePage() {}

  static String of(long records, List<Table> tables, List<Table> conditions) throws IOException {
    Html page = Html.page("profile", "");
    page.add(
        "<header class='profile'><h1>Profile of {}</h1></header>",
        SummaryText.plural(records, "record"));
    for (Table table :
        Stream.concat(tables.stream().filter(own -> !conditions.contains(own)), conditions.stream())
            .toList()) {
      if (table.rows.isEmpty()) {
        continue;
      }
      page.add("<section id='{}'><h2>{}</h2>", table.key, table.title);
      switch (table.shape) {
        case FACTS -> facts(table, page);
        case BARS -> rows(table, table.shownRows(), page);
        case CURVE -> {
          curve(table, page);
          rows(table, table.rows, page.add("<details><summary>The figures</summary>"));
          page.add("</details>");
        }
      }
      page.add(table.note.isBlank() ? "" : "<p class='note'>{}</p>", table.note.strip())
          .add("</section>");
    }
    return page.add("</body></html>\n").toString();
  }

  private static void facts(Table table, Html page) {
    page.add("<table class='facts figures'>");
    for (int i = 0; i < table.columns.size(); i++) {
      String value = table.show(table.rows.get(0), i);
      if (!value.isEmpty()) {
        page.add(
            "<tr><th>{}</th><td class='name'>{}</td></tr>", table.columns.get(i).heading(), value);
      }
    }
    page.add("</table>");
  }

  private static void rows(Table table, List<List<Object>> rows, Html page) {
    boolean bars = table.shape == Table.Shape.BARS;
    double longest = highest(table, table.drawn + (table.hasRange ? 2 : 0));
    page.add("<table class='stack bars'><thead><tr>");
    table.columns.forEach(column -> page.add("<th>{}</th>", column.heading()));
    page.add(bars ? "<th></th>" : "").add("</tr></thead><tbody>");
    for (List<Object> row : rows) {
      page.add("<tr><td class='name'>{}</td>", Terminal.shorten(table.show(row, 0)));
      for (int i = 1; i < row.size(); i++) {
        page.add(
            "<td class='number' data-label='{}'>{}</td>",
            table.columns.get(i).heading(),
            table.show(row, i));
      }
      if (bars) {
        bar(table, row, WIDTH / longest, page);
      }
      page.add("</tr>");
    }
    page.add("</tbody></table>")
        .leftOut(table.rows.size() - rows.size(), "rows that JSON and CSV have");
  }

  private static void bar(Table table, List<Object> row, double scale, Html page) {
    page.add(
        "<td class='bar'><svg viewBox='0 0 {} 10' preserveAspectRatio='none' role='img'"
            + " aria-label='{}'><rect width='{}' height='10'/>",
        WIDTH,
        table.show(row, table.drawn),
        scale * table.number(row, table.drawn));
    if (table.hasRange) {
      page.add(
          "<path d='M{} 2v6v-3H{}v-3v6'/>",
          scale * table.number(row, table.drawn + 1),
          scale * table.number(row, table.drawn + 2));
    }
    page.add("</svg></td>");
  }

  /** Shares are drawn from 0 to 1. Times have a long tail, so their scale is logarithmic. */
  private static void curve(Table table, Html page) {
    Table.Column drawn = table.columns.get(table.drawn);
    boolean share = drawn.unit() == Unit.SHARE;
    double low =
        share
            ? 0
            : Math.pow(
                10,
                Math.floor(
                    Math.log10(Math.max(1e-3, table.number(table.rows.get(0), table.drawn)))));
    double high =
        share
            ? 1
            : Math.max(10 * low, Math.pow(10, Math.ceil(Math.log10(highest(table, table.drawn)))));
    page.add(
        "<p class='axis'>{}, from {} to {}{}</p>",
        drawn.heading(),
        drawn.unit().show(low),
        drawn.unit().show(high),
        share ? "" : " on a logarithmic scale");
    page.add(
        "<svg class='curve' viewBox='0 0 {} {}' preserveAspectRatio='none' role='img'"
            + " aria-label='{}'>",
        WIDTH,
        HEIGHT,
        table.title);
    int steps = share ? 4 : (int) Math.round(Math.log10(high / low));
    for (int step = 0; step < steps; step++) {
      page.add("<path class='grid' d='M0 {}H{}'/>", HEIGHT * step / steps, WIDTH);
    }
    page.add("<polyline points='");
    for (int i = 0; i < table.rows.size(); i++) {
      double value = table.number(table.rows.get(i), table.drawn);
      double height = share ? value : Math.log(Math.max(value, low) / low) / Math.log(high / low);
      page.add("{},{} ", WIDTH * (i + 0.5) / table.rows.size(), HEIGHT * (1 - height));
    }
    page.add("'/></svg><p class='ticks'>");
    table.rows.forEach(
        row ->
            page.add(
                "<span>{}</span>",
                row.get(0) instanceof Long count ? brief(count) : table.show(row, 0)));
    page.add(
        "</p><p class='axis'><span></span><span>{}</span></p>", table.columns.get(0).heading());
  }

  private static String brief(long powerOfTwo) {
    int thousands = Long.numberOfTrailingZeros(powerOfTwo) / 10;
    return (powerOfTwo >> (10 * thousands)) + List.of("", "K", "M", "G", "T").get(thousands);
  }

  private static double highest(Table table, int column) {
    return Math.max(
        Double.MIN_NORMAL * WIDTH,
        table.rows.stream().mapToDouble(row -> table.number(row, column)).max().orElse(0));
  }
}
