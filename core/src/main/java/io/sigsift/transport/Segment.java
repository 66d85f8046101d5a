package io.sigsift.transport;

import io.sigsift.wire.Damage;

/**
 * A TCP segment (RFC 9293).
 *
 * @param flags the flags byte of its header
 * @param sequence the sequence number of its first byte of data
 * @param acknowledged the acknowledgement number
 * @param bytes holds the data that the capture has
 * @param from where that starts
 * @param to where it ends
 * @param length the length that the data had on the wire
 * @param ifCut why the capture has less, if it does
 */
public record Segment(
    int flags,
    int sequence,
    int acknowledged,
    byte[] bytes,
    int from,
    int to,
    int length,
    Damage ifCut) {
  public static final int FIN = 1;
  public static final int SYN = 2;
  public static final int RST = 4;
  public static final int ACK = 16;

  boolean has(int flag) {
    return (flags & flag) != 0;
  }

  int captured() {
    return to - from;
  }

  Segment at(int otherSequence) {
    return new Segment(flags, otherSequence, acknowledged, bytes, from, to, length, ifCut);
  }
}
