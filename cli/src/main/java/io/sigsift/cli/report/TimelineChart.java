package io.sigsift.cli.report;

import io.sigsift.Verdict;
import io.sigsift.cli.summary.SummaryText;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.LongFunction;

/**
 * Draws a timeline as two strips, each on its own scale, so that one forgery shows beside a million
 * good packets.
 */
final class TimelineChart {
  private static final double WIDTH = 1000;
  private static final double STRIP = 70;
  private static final Set<Verdict> HARMLESS =
      EnumSet.of(Verdict.VALID, Verdict.UNSIGNED, Verdict.DIGEST);

  private TimelineChart() {}

  static void draw(Timeline timeline, LongFunction<String> label, Html page) {
    strip(timeline, label, "Faults", EnumSet.complementOf(EnumSet.copyOf(HARMLESS)), page);
    strip(timeline, label, "Valid, unsigned and digest", HARMLESS, page);
    page.add(
        "<p class='axis'><span>{}</span><span>{}</span></p>",
        label.apply(timeline.startOf(timeline.slices().firstKey())),
        label.apply(timeline.startOf(timeline.slices().lastKey() + 1) - 1));
  }

  /** The bars stretch with the page, so the words stand outside the drawing and keep their size. */
  private static void strip(
      Timeline timeline,
      LongFunction<String> label,
      String title,
      Set<Verdict> verdicts,
      Html page) {
    long first = timeline.slices().firstKey();
    double width = WIDTH / (double) (timeline.slices().lastKey() - first + 1);
    long highest =
        timeline.slices().values().stream()
            .mapToLong(
                counts -> verdicts.stream().mapToLong(verdict -> counts[verdict.ordinal()]).sum())
            .max()
            .orElse(0);
    page.add(
        "<p class='axis'>{}: {}</p><svg viewBox='0 0 {} {}' preserveAspectRatio='none' role='img'"
            + " aria-label='{}'>",
        title,
        highest == 0 ? "none" : "the tallest bar is " + SummaryText.number(highest),
        WIDTH,
        STRIP,
        title);
    timeline
        .slices()
        .forEach(
            (slice, counts) -> {
              double top = STRIP;
              for (Verdict verdict : verdicts) {
                long count = counts[verdict.ordinal()];
                if (count > 0) {
                  double height = Math.max(1.5, STRIP * (double) count / (double) highest);
                  top -= height;
                  page.add(
                      "<rect class='{}' x='{}' y='{}' width='{}' height='{}'><title>{} {} from"
                          + " {}</title></rect>",
                      verdict.code(),
                      (double) (slice - first) * width,
                      top,
                      Math.max(width - 1, width * 0.9),
                      height,
                      SummaryText.number(count),
                      verdict.code(),
                      label.apply(timeline.startOf(slice)));
                }
              }
            });
    page.add("</svg>");
  }
}
