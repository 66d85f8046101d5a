package io.sigsift;

import java.util.Locale;

/** Whose reading of a compiled LVS schema to follow. */
public enum LvsDialect {
  /** The schema alone decides, and may call {@code $eq} and {@code $eq_type}. */
  PYTHON_NDN,
  /** Data may also carry an invitation (a CrossSchema), and a schema may call no function. */
  NDND;

  /** Returns the word that {@code --lvs-dialect} takes. */
  public String code() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
