package io.sigsift.message;

import java.io.Serializable;
import java.util.Locale;

/**
 * The packet that a carried Data lies in.
 *
 * @param name its printed name
 * @param place which of its parts holds the Data
 * @param depth how many packets lie around the Data, from 1
 */
public record Carrier(String name, Place place, int depth) implements Serializable {
  /** The parts of a packet that may hold Data. */
  public enum Place {
    CONTENT,
    PARAMETERS,
    ANNOUNCEMENT;

    private final String code = name().toLowerCase(Locale.ROOT);

    /** The word in records. */
    public String code() {
      return code;
    }
  }

  /** Such as {@code in the content of /a/b}. */
  @Override
  public String toString() {
    return "in the " + place.code() + " of " + name;
  }
}
