package io.sigsift.cli.profile;

import io.sigsift.cli.terminal.Screen;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A profile for a terminal. */
final class ProfileText {
  private static final String GAP = "  ";

  private ProfileText() {}

  static String of(List<Table> tables, Screen screen) {
    return tables.stream()
        .filter(table -> !table.shownRows().isEmpty())
        .map(
            table ->
                screen.paint(Screen.Tone.HEADING, table.title)
                    + "\n"
                    + (table.shape == Table.Shape.FACTS
                        ? facts(table, screen)
                        : rows(table, screen))
                    + (table.note.isBlank()
                        ? ""
                        : screen.wrap(GAP, table.note.strip(), GAP.length())))
        .collect(Collectors.joining("\n"));
  }

  private static String facts(Table table, Screen screen) {
    int width =
        table.columns.stream().mapToInt(column -> column.heading().length()).max().orElse(0);
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < table.columns.size(); i++) {
      String heading = table.columns.get(i).heading();
      String lead = GAP + heading + " ".repeat(width - heading.length()) + GAP;
      String value = table.show(table.rows.get(0), i);
      text.append(value.isEmpty() ? "" : screen.wrap(lead, value, lead.length()));
    }
    return text.toString();
  }

  private static String rows(Table table, Screen screen) {
    List<List<String>> lines = new ArrayList<>();
    lines.add(table.columns.stream().map(Table.Column::heading).toList());
    for (List<Object> row : table.shownRows()) {
      lines.add(IntStream.range(0, row.size()).mapToObj(i -> table.show(row, i)).toList());
    }
    int[] widths =
        IntStream.range(0, table.columns.size())
            .map(
                i ->
                    lines.stream()
                        .mapToInt(line -> Screen.fit(line.get(i), screen.width()).length())
                        .max()
                        .orElse(0))
            .toArray();
    int others = IntStream.of(widths).skip(1).sum() + GAP.length() * widths.length;
    widths[0] = Math.min(widths[0], Math.max(screen.width() - others, screen.width() / 2));
    StringBuilder text = new StringBuilder();
    for (List<String> line : lines) {
      for (int i = 0; i < widths.length; i++) {
        String cell = Screen.fit(line.get(i), widths[i]);
        String padding = " ".repeat(widths[i] - cell.length());
        text.append(GAP)
            .append(table.columns.get(i).unit() == Unit.TEXT ? cell + padding : padding + cell);
      }
      text.append('\n');
    }
    if (table.rows.size() > table.shown) {
      text.append(GAP)
          .append(
              table.shape == Table.Shape.CURVE
                  ? "No larger cache gains more.\n"
                  : "JSON and CSV list more.\n");
    }
    return text.toString();
  }
}
