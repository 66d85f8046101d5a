package io.sigsift.cli.profile;

import java.util.ArrayList;
import java.util.List;

/**
 * One part of a profile. Every output is made from these, so that none can say more than another.
 */
final class Table {
  /** What it is in JSON, and how it is drawn. */
  enum Shape {
    /** One row, whose columns are shown one below another. */
    FACTS,
    /** A bar for each row. */
    BARS,
    /** A line through the rows. */
    CURVE
  }

  /** {@code key} names it in JSON and CSV, and {@code heading} for people. */
  record Column(String key, String heading, Unit unit) {}

  final String key;
  final String title;
  final Shape shape;
  final List<Column> columns = new ArrayList<>();
  final List<List<Object>> rows = new ArrayList<>();
  String note = "";

  /** The column that a chart shows. */
  int drawn;

  /** Whether the two columns after that one are its lowest and highest values. */
  boolean hasRange;

  /** How many rows people are shown. */
  int shown = Integer.MAX_VALUE;

  Table(String key, String title, Shape shape) {
    this.key = key;
    this.title = title;
    this.shape = shape;
    if (shape == Shape.FACTS) {
      rows.add(new ArrayList<>());
    }
  }

  /** 0 where there is no whole, since JSON has no other way to say so with a number. */
  static double ratio(long part, long whole) {
    return whole == 0 ? 0 : (double) part / (double) whole;
  }

  Table column(String name, String heading, Unit unit) {
    columns.add(new Column(name, heading, unit));
    return this;
  }

  Table drawnColumn(String name, String heading, Unit unit) {
    drawn = columns.size();
    return column(name, heading, unit);
  }

  Table fact(String name, String heading, Unit unit, Object value) {
    rows.get(0).add(value);
    return column(name, heading, unit);
  }

  Table note(String text) {
    note = text;
    return this;
  }

  void add(Object... row) {
    rows.add(List.of(row));
  }

  List<List<Object>> shownRows() {
    return rows.subList(0, Math.min(shown, rows.size()));
  }

  String show(List<Object> row, int column) {
    return columns.get(column).unit().show(row.get(column));
  }

  double number(List<Object> row, int column) {
    return ((Number) row.get(column)).doubleValue();
  }
}
