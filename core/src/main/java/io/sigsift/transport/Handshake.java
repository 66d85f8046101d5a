package io.sigsift.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.bytes.BigEndian;
import io.sigsift.message.Protocol;
import io.sigsift.message.Protocol.Opening;
import java.util.Arrays;
import java.util.regex.Pattern;

/** The HTTP request and response that open a WebSocket connection (RFC 6455). */
final class Handshake {
  static final int LONGEST = 8192;

  private static final byte[] REQUEST = "GET /".getBytes(US_ASCII);
  private static final byte[] REQUEST_END = " HTTP/1.1\r\n".getBytes(US_ASCII);
  private static final byte[] RESPONSE = "HTTP/1.1 101".getBytes(US_ASCII);
  private static final Pattern UPGRADE = Pattern.compile("(?i)\nupgrade:[ \t]*websocket");
  private static final int END_OF_HEADERS = 0x0d0a0d0a;

  private Handshake() {}

  static boolean mayStartWith(byte first) {
    return first == REQUEST[0] || first == RESPONSE[0];
  }

  /** Logs are full of requests, but hardly of whole request lines. */
  static Opening opening(byte[] bytes, int from, int to) {
    if (bytes[from] == RESPONSE[0]) {
      return startsWith(RESPONSE, bytes, from, to);
    }
    Opening start = startsWith(REQUEST, bytes, from, to);
    int at = from + REQUEST.length;
    while (start == Opening.YES && at < Math.min(to, from + LONGEST) && bytes[at] > ' ') {
      at++;
    }
    return start == Opening.YES ? startsWith(REQUEST_END, bytes, at, to) : start;
  }

  /** See {@link Protocol#measure}. */
  static long measure(byte[] bytes, int from, int to) {
    if (opening(bytes, from, to) == Opening.NO) {
      return Protocol.FOREIGN;
    }
    for (int at = from; at < Math.min(to, from + LONGEST); at++) {
      if (at + Integer.BYTES <= to && BigEndian.i32(bytes, at) == END_OF_HEADERS) {
        return (long) at + Integer.BYTES - from;
      }
      // Headers are text, so no packet can lie among them.
      if (bytes[at] >= 0 && bytes[at] < '\t') {
        return Protocol.FOREIGN;
      }
    }
    return to - from < LONGEST + Integer.BYTES ? Protocol.MORE : Protocol.FOREIGN;
  }

  static boolean isUpgrade(byte[] bytes, int from, int to) {
    return UPGRADE.matcher(new String(bytes, from, to - from, ISO_8859_1)).find();
  }

  private static Opening startsWith(byte[] start, byte[] bytes, int from, int to) {
    int known = Math.min(start.length, to - from);
    if (!Arrays.equals(start, 0, known, bytes, from, from + known)) {
      return Opening.NO;
    }
    return known < start.length ? Opening.MAYBE : Opening.YES;
  }
}
