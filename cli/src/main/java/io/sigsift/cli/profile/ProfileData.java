package io.sigsift.cli.profile;

import io.sigsift.cli.record.Csv;
import io.sigsift.cli.record.JsonLines;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A profile for programs. */
final class ProfileData {
  private ProfileData() {}

  /** A table of facts is an object, and any other a list of objects. */
  static String json(long records, List<Table> tables) {
    StringBuilder json = new StringBuilder("{\n  \"records\": " + records);
    List<String> notes = new ArrayList<>();
    for (Table table : tables) {
      json.append(",\n  ").append(JsonLines.string(table.key)).append(": ");
      json.append(
          table.shape == Table.Shape.FACTS
              ? object(table, table.rows.get(0))
              : table.rows.stream()
                  .map(row -> "\n    " + object(table, row))
                  .collect(Collectors.joining(",", "[", "\n  ]")));
      if (!table.note.isBlank()) {
        notes.add(
            "\n    " + JsonLines.string(table.key) + ": " + JsonLines.string(table.note.strip()));
      }
    }
    return json + ",\n  \"notes\": {" + String.join(",", notes) + "\n  }\n}\n";
  }

  /** One value a line, so that all tables fit one header. A row goes by its first value. */
  static String csv(List<Table> tables) {
    StringBuilder csv = new StringBuilder("table,row,field,value\n");
    for (Table table : tables) {
      boolean facts = table.shape == Table.Shape.FACTS;
      for (List<Object> row : table.rows) {
        for (int i = facts ? 0 : 1; i < row.size(); i++) {
          for (Object value : row.get(i) instanceof List<?> list ? list : List.of(row.get(i))) {
            line(csv, table.key, facts ? "" : row.get(0), table.columns.get(i).key(), value);
          }
        }
      }
      if (!table.note.isBlank()) {
        line(csv, "notes", "", table.key, table.note.strip());
      }
    }
    return csv.toString();
  }

  private static void line(StringBuilder csv, Object... cells) {
    csv.append(
        Stream.of(cells)
            .map(cell -> Csv.quote(Unit.plain(cell)))
            .collect(Collectors.joining(",", "", "\n")));
  }

  private static String object(Table table, List<Object> row) {
    return IntStream.range(0, row.size())
        .mapToObj(i -> JsonLines.string(table.columns.get(i).key()) + ": " + value(row.get(i)))
        .collect(Collectors.joining(", ", "{", "}"));
  }

  private static String value(Object value) {
    if (value instanceof List<?> list) {
      return list.stream().map(ProfileData::value).collect(Collectors.joining(", ", "[", "]"));
    }
    return value instanceof String text ? JsonLines.string(text) : Unit.plain(value);
  }
}
