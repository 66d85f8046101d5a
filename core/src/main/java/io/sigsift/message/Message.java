package io.sigsift.message;

import io.sigsift.bytes.Bytes;
import io.sigsift.wire.Damage;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A packet as the reader found it: its bytes, origin, time and damage. Only the intake writes it.
 * It belongs to a batch and is reused, so whoever keeps one takes a {@link #copy}.
 */
public final class Message {
  private String input = "";
  private long frame;
  private long timeNanos;
  private Endpoint source = Endpoint.NONE;
  private Endpoint destination = Endpoint.NONE;
  private Tag tag = Tag.None.UNKNOWN;
  private byte[] bytes = Bytes.EMPTY.array();
  private int from;
  private int to;
  private @Nullable Damage damage;
  private @Nullable Carrier carrier;
  private boolean moreCarried;
  private long transmission;
  private long clockMillis;
  private long keysKnown;

  /** Makes this the origin's next record. */
  public void load(
      Origin origin, Tag tag, @Nullable Damage damage, byte[] bytes, int from, int to) {
    input = origin.input;
    frame = origin.nextRecord();
    timeNanos = origin.timeNanos;
    source = origin.source;
    destination = origin.destination;
    carrier = origin.carrier;
    moreCarried = origin.moreCarried;
    transmission = origin.transmission;
    this.tag = tag;
    this.damage = damage;
    this.bytes = bytes;
    this.from = from;
    this.to = to;
  }

  /** Sets when it is judged, by the clock and by the count of certificates. */
  public void stamp(long clockMillis, long keysKnown) {
    this.clockMillis = clockMillis;
    this.keysKnown = keysKnown;
  }

  /** A copy whose bytes are its own, and fill their array. */
  public Message copy() {
    Message copy = knowing(keysKnown);
    copy.bytes = Arrays.copyOfRange(bytes, from, to);
    copy.from = 0;
    copy.to = to - from;
    return copy;
  }

  /** The same bytes, to be judged again now that more certificates have come. */
  public Message knowing(long moment) {
    Message later = new Message();
    later.input = input;
    later.frame = frame;
    later.timeNanos = timeNanos;
    later.source = source;
    later.destination = destination;
    later.tag = tag;
    later.bytes = bytes;
    later.from = from;
    later.to = to;
    later.damage = damage;
    later.carrier = carrier;
    later.moreCarried = moreCarried;
    later.transmission = transmission;
    later.clockMillis = clockMillis;
    later.keysKnown = moment;
    return later;
  }

  public String input() {
    return input;
  }

  public long frame() {
    return frame;
  }

  /** The frame's own time, or {@link Origin#NO_TIME}. */
  public long timeNanos() {
    return timeNanos;
  }

  public Endpoint source() {
    return source;
  }

  public Endpoint destination() {
    return destination;
  }

  public Tag tag() {
    return tag;
  }

  public byte[] bytes() {
    return bytes;
  }

  public int from() {
    return from;
  }

  public int to() {
    return to;
  }

  public @Nullable Damage damage() {
    return damage;
  }

  public @Nullable Carrier carrier() {
    return carrier;
  }

  /** See {@link Origin#moreCarried}. */
  public boolean moreCarried() {
    return moreCarried;
  }

  /** See {@link Origin#transmission}. */
  public long transmission() {
    return transmission;
  }

  /** The time at which validity and freshness are judged. */
  public long clockMillis() {
    return clockMillis;
  }

  /** In live input, certificates learnt after this count do not yet exist for the packet. */
  public long keysKnown() {
    return keysKnown;
  }
}
