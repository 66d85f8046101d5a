package io.sigsift.ndn.packet;

import io.sigsift.wire.Tlv;
import io.sigsift.wire.Types;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.OptionalLong;

/**
 * A ValidityPeriod, both ends included. Without a readable one nothing is ever valid, as in
 * ndn-cxx.
 *
 * @param notBefore the first millisecond
 * @param notAfter the last
 */
public record Validity(long notBefore, long notAfter) {
  private static final int DATE_BYTES = 15;
  private static final int DAY_BYTES = 8;

  public static Validity of(NdnPacket packet) {
    Tlv date = new Tlv().over(packet.bytes, packet.info.validity.value, packet.info.validity.end);
    long notBefore = nextDate(date, Types.NOT_BEFORE).orElse(Long.MAX_VALUE);
    return new Validity(notBefore, nextDate(date, Types.NOT_AFTER).orElse(Long.MIN_VALUE));
  }

  public boolean holdsAt(long millis) {
    return notBefore <= millis && millis <= notAfter;
  }

  private static OptionalLong nextDate(Tlv date, int type) {
    if (!date.next() || date.type != type || date.length != DATE_BYTES) {
      return OptionalLong.empty();
    }
    byte[] text = date.copyOfValue();
    for (int i = 0; i < DATE_BYTES; i++) {
      if (i == DAY_BYTES ? text[i] != 'T' : text[i] < '0' || text[i] > '9') {
        return OptionalLong.empty();
      }
    }
    try {
      // The formatter would take as long as all the rest of reading a certificate.
      LocalDateTime time =
          LocalDateTime.of(
              100 * pair(text, 0) + pair(text, 2),
              pair(text, 4),
              pair(text, 6),
              pair(text, 9),
              pair(text, 11),
              pair(text, 13));
      return OptionalLong.of(1000 * time.toEpochSecond(ZoneOffset.UTC));
    } catch (DateTimeException e) {
      return OptionalLong.empty();
    }
  }

  private static int pair(byte[] digits, int at) {
    return 10 * (digits[at] - '0') + digits[at + 1] - '0';
  }
}
