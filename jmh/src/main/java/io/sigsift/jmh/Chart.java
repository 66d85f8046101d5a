package io.sigsift.jmh;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;

/** Draws a benchmark's rows as bars in SVG. */
final class Chart {
  private static final int ROW = 24;
  private static final int BARS = 400;

  /** Past this spread between the values, short bars would vanish on a linear scale. */
  private static final double LOGARITHMIC_SPREAD = 60;

  private Chart() {}

  static String draw(String title, List<Figure> rows) {
    DoubleSummaryStatistics range =
        rows.stream().mapToDouble(row -> row.headline().getValue()).summaryStatistics();
    boolean logarithmic =
        range.getMin() > 0 && range.getMax() / range.getMin() > LOGARITHMIC_SPREAD;
    DoubleUnaryOperator scale = value -> logarithmic ? Math.log(2 * value / range.getMin()) : value;
    int left = 24 + 7 * rows.stream().mapToInt(row -> row.label().length()).max().orElse(0);
    StringBuilder svg =
        new StringBuilder(
            String.format(
                Locale.ROOT,
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d'"
                    + " font-family='sans-serif' font-size='13' role='img'>\n",
                left + BARS + 80,
                (rows.size() + 2) * ROW));
    svg.append("<rect width='100%' height='100%' fill='white'/>\n");
    svg.append(
        String.format(
            Locale.ROOT,
            "<text x='8' y='20' font-weight='bold'>%s: %s%s</text>\n",
            title,
            rows.get(0).headline().getKey(),
            logarithmic ? " (logarithmic)" : ""));
    int y = ROW + 10;
    for (Figure row : rows) {
      double value = row.headline().getValue();
      double width = BARS * scale.applyAsDouble(value) / scale.applyAsDouble(range.getMax());
      svg.append(
          String.format(
              Locale.ROOT,
              "<text x='%d' y='%d' text-anchor='end'>%s</text>",
              left - 8,
              y + 13,
              row.label().replace("&", "&amp;").replace("<", "&lt;")));
      svg.append(
          String.format(
              Locale.ROOT,
              "<rect x='%d' y='%d' width='%.1f' height='17' fill='#2b6cb0'/>",
              left,
              y,
              width));
      svg.append(
          String.format(
              Locale.ROOT,
              "<text x='%.1f' y='%d'>%s</text>\n",
              left + width + 6,
              y + 13,
              Figure.print(value)));
      y += ROW;
    }
    return svg + "</svg>\n";
  }
}
