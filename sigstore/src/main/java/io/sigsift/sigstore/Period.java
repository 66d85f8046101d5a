package io.sigsift.sigstore;

import io.sigsift.keyless.JsonValue;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;

/** The {@code validFor} of a log or authority. It includes both its ends, and may lack either. */
record Period(Instant start, Instant end) {
  static Period read(JsonValue validFor) throws IOException {
    return new Period(
        time(validFor.get("start"), Instant.MIN), time(validFor.get("end"), Instant.MAX));
  }

  boolean holds(long millis) {
    Instant time = Instant.ofEpochMilli(millis);
    return !time.isBefore(start) && !time.isAfter(end);
  }

  private static Instant time(JsonValue value, Instant open) throws IOException {
    try {
      return value.isAbsent() ? open : OffsetDateTime.parse(value.text()).toInstant();
    } catch (DateTimeException e) {
      throw new IOException("'" + value.text() + "' is not a time", e);
    }
  }
}
