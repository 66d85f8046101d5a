package io.sigsift.cli.profile;

import io.sigsift.cli.summary.SummaryText;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** How people are shown a value. JSON and CSV have the plain number. */
enum Unit {
  TEXT,
  COUNT,
  /** From 0 to 1. */
  SHARE,
  DECIMAL;

  private static final MathContext SHOWN = new MathContext(3);
  private static final MathContext STORED = new MathContext(6);

  String show(Object value) {
    if (!(value instanceof Number number)) {
      return value instanceof List<?> list
          ? list.stream().map(Object::toString).collect(Collectors.joining(" "))
          : value instanceof Boolean yes ? (yes ? "yes" : "no") : value.toString();
    }
    if (this == TEXT) {
      return plain(value);
    }
    if (this == SHARE) {
      return String.format(Locale.ROOT, "%.1f%%", 100 * number.doubleValue());
    }
    if (this != DECIMAL || number.doubleValue() >= 100) {
      return SummaryText.number(Math.round(number.doubleValue()));
    }
    BigDecimal rounded = BigDecimal.valueOf(number.doubleValue()).round(SHOWN);
    return rounded.signum() == 0
        ? "0"
        : rounded
            .setScale(rounded.scale() + SHOWN.getPrecision() - rounded.precision())
            .toPlainString();
  }

  static String plain(Object value) {
    return value instanceof Double number
        ? BigDecimal.valueOf(number).round(STORED).stripTrailingZeros().toPlainString()
        : value.toString();
  }
}
