package io.sigsift.link;

import io.sigsift.bytes.BigEndian;
import io.sigsift.ledger.OtherTraffic.Kind;
import io.sigsift.ledger.OtherTraffic.Veil;
import io.sigsift.message.Origin;
import io.sigsift.wire.Assembly;
import io.sigsift.wire.Fragment;
import io.sigsift.wire.Reassembler;
import java.util.Arrays;
import java.util.zip.CRC32;

/** IEEE 802.11 frames, bare or behind radiotap. An instance holds the retries and fragments. */
final class Wifi implements Reassembler.Receiver<Long, Carriage> {
  private static final int RADIOTAP_BYTES = 8;
  private static final int HAS_TIMER = 1;
  private static final int HAS_FLAGS = 2;
  private static final int ENDS_WITH_FCS = 0x10;
  private static final int HEADER_PADDED = 0x20;

  // The first byte of the frame control field, then the second.
  private static final int VERSION_AND_TYPE = 0x0f;
  private static final int DATA = 0x08;
  private static final int NULL = 0x40;
  private static final int QOS = 0x80;
  private static final int TO_DS = 0x01;
  private static final int FROM_DS = 0x02;
  private static final int MORE_FRAGMENTS = 0x04;
  private static final int RETRY = 0x08;
  private static final int PROTECTED = 0x40;
  private static final int ORDER = 0x80;

  /** In the first byte of the QoS field. */
  private static final int AGGREGATE = 0x80;

  private static final int HEADER_BYTES = 24;
  private static final int FCS_BYTES = 4;
  private static final int SUBFRAME_BYTES = 14;
  private static final int MESH_CONTROL_BYTES = 6;
  private static final Kind NO_DATA = Kind.of("802.11 without data");
  private static final Kind ENCRYPTED = Kind.of("protected 802.11").behind(Veil.ENCRYPTED);
  private static final Kind REPEATED = Kind.of("802.11 retries");

  private final Retries retries = new Retries();
  private final CRC32 checksum = new CRC32();
  private final Dissector frame;
  private final Reassembler<Long, Carriage> fragments;

  Wifi(Dissector frame) {
    this.frame = frame;
    // A sender uses a sequence number again only after 4,096 frames, so no pause need part them.
    Reassembler.Bounds usual = Reassembler.Bounds.OF_CAPTURES;
    this.fragments =
        new Reassembler<>(
            new Reassembler.Bounds(
                Retries.WINDOW_NANOS, Long.MAX_VALUE, usual.pendingBytes(), 0, 0),
            this,
            frame.coverage.ledger());
  }

  /** Radiotap is little-endian. Its flags follow the words that say which fields are present. */
  static void radiotap(Dissector frame, byte[] bytes, int from, int to) {
    if (!frame.has(RADIOTAP_BYTES, from, to)) {
      return;
    }
    int end = from + Character.reverseBytes((char) BigEndian.u16(bytes, from + 2));
    int at = from + RADIOTAP_BYTES;
    if (bytes[from] != 0 || end < at) {
      frame.unreadable("broken radiotap header");
      return;
    }
    if (!frame.has(end - from, from, to)) {
      return;
    }
    while (at + 4 <= end && bytes[at - 1] < 0) {
      at += 4;
    }
    at = (bytes[from + 4] & HAS_TIMER) != 0 ? from + ((at - from + 7) & ~7) + 8 : at;
    int flags = (bytes[from + 4] & HAS_FLAGS) != 0 && at < end ? bytes[at] : 0;
    long wireEnd = to + frame.uncaptured - ((flags & ENDS_WITH_FCS) != 0 ? FCS_BYTES : 0);
    frame.expectNoPacket("a radiotap header", bytes, from, end);
    frame.wifi.read((flags & HEADER_PADDED) != 0, bytes, end, frame.endAt(wireEnd, bytes, to));
  }

  /** Nothing tells whether a check sequence ends the frame, except that it is right. */
  static void bare(Dissector frame, byte[] bytes, int from, int to) {
    frame.wifi.read(
        false, bytes, from, frame.wifi.endsWithFcs(bytes, from, to) ? to - FCS_BYTES : to);
  }

  void expire(long elapsedNanos) {
    fragments.expire(elapsedNanos);
    if (elapsedNanos == Long.MAX_VALUE) {
      retries.clear();
    }
  }

  @Override
  public void assembled(Long key, Assembly<Carriage> body) {
    boolean aggregate = body.first().content() != 0;
    frame.later(
        Carriage.payload(
            body,
            body.damage(),
            (whole, bytes, from, to) -> {
              if (body.at(0) == null) {
                whole.unreadable("802.11 fragments whose first is missing");
              } else {
                readBody(aggregate, bytes, from, to);
              }
            }));
  }

  @Override
  public void overflowed() {
    frame.coverage.uncheckedBecause(
        "too many 802.11 fragments were pending at once, so some were given up early");
  }

  private void read(boolean padded, byte[] bytes, int from, int to) {
    if (!frame.has(2, from, to)) {
      return;
    }
    int kind = bytes[from];
    int flags = bytes[from + 1];
    if ((kind & VERSION_AND_TYPE) != DATA || (kind & NULL) != 0) {
      frame.unrelated(NO_DATA, bytes, from, to, to);
      return;
    }
    if ((flags & PROTECTED) != 0) {
      frame.unrelated(ENCRYPTED);
      return;
    }
    boolean fourAddresses = (flags & (TO_DS | FROM_DS)) == (TO_DS | FROM_DS);
    int qos = HEADER_BYTES + (fourAddresses ? 6 : 0);
    int length = (kind & QOS) == 0 ? qos : qos + ((flags & ORDER) != 0 ? 6 : 2);
    if (!frame.has(length, from, to)) {
      return;
    }
    int body = Math.min(to, from + (padded ? (length + 3) & ~3 : length));
    long transmitter = BigEndian.number(bytes, from + 10, from + 16);
    int control = Character.reverseBytes((char) BigEndian.u16(bytes, from + 22));
    Origin origin = frame.origin;
    if (frame.uncaptured == 0
        && retries.isRepeat(
            transmitter << 16 | control, (flags & RETRY) != 0, bytes, body, to, origin)) {
      frame.unrelated(REPEATED);
      return;
    }
    origin.destination = frame.endpoints.mac(bytes, from + ((flags & TO_DS) != 0 ? 16 : 4));
    origin.source =
        frame.endpoints.mac(bytes, from + (fourAddresses ? 24 : (flags & FROM_DS) != 0 ? 16 : 10));
    origin.identification = 0;
    boolean aggregate = (kind & QOS) != 0 && (bytes[from + qos] & AGGREGATE) != 0;
    int index = control & 15;
    if (index == 0 && (flags & MORE_FRAGMENTS) == 0) {
      readBody(aggregate, bytes, body, to);
    } else {
      fragments.add(
          BigEndian.mix(origin.captureInterface) ^ (transmitter << 16 | (control >> 4)),
          new Fragment<>(
              index,
              index + 1L,
              (flags & MORE_FRAGMENTS) == 0 ? index + 1L : Fragment.UNKNOWN,
              Arrays.copyOfRange(bytes, body, to),
              frame.missing(),
              Carriage.of(frame, aggregate ? 1 : 0)),
          origin.elapsedNanos);
    }
  }

  private void readBody(boolean aggregate, byte[] bytes, int from, int to) {
    if (!aggregate) {
      readUnit(bytes, from, to);
      return;
    }
    long wireEnd = to + frame.uncaptured;
    long link = frame.origin.link;
    int depth = frame.depth;
    int at = from;
    while (to - at >= SUBFRAME_BYTES) {
      int length = SUBFRAME_BYTES + BigEndian.u16(bytes, at + 12);
      frame.origin.destination = frame.endpoints.mac(bytes, at);
      frame.origin.source = frame.endpoints.mac(bytes, at + 6);
      frame.origin.link = link;
      frame.origin.identification = 0;
      frame.depth = depth;
      frame.uncaptured = Math.max(0, at + length - to);
      boolean known = readUnit(bytes, at + SUBFRAME_BYTES, Math.min(to, at + length));
      if (at + length > wireEnd || (!known && length > SUBFRAME_BYTES)) {
        frame.unreadable("the lengths in an aggregate of 802.11 frames are wrong");
        return;
      }
      at += (length + 3) & ~3;
    }
    if (wireEnd - at >= SUBFRAME_BYTES) {
      frame.unreadable("an aggregate of 802.11 frames is cut off");
    }
  }

  /**
   * In a mesh a header of one, two or three times six bytes comes first. Says whether it had an
   * ethertype.
   */
  private boolean readUnit(byte[] bytes, int from, int to) {
    boolean mesh = from < to && !Links.isSnap(bytes, from, to) && (bytes[from] & ~3) == 0;
    int behind = mesh ? from + MESH_CONTROL_BYTES * (1 + bytes[from]) : from;
    boolean cutOff = frame.uncaptured > 0 && to - behind < Links.SNAP_BYTES;
    boolean known = cutOff || Links.isSnap(bytes, behind, to);
    Links.llc(frame, bytes, known ? behind : from, to);
    return known;
  }

  private boolean endsWithFcs(byte[] bytes, int from, int to) {
    if (frame.uncaptured > 0 || to - from < HEADER_BYTES + FCS_BYTES) {
      return false;
    }
    checksum.reset();
    checksum.update(bytes, from, to - from - FCS_BYTES);
    return (int) checksum.getValue() == Integer.reverseBytes(BigEndian.i32(bytes, to - FCS_BYTES));
  }
}
