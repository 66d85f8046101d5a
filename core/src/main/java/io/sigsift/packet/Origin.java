package io.sigsift.packet;

import org.jspecify.annotations.Nullable;

/** Where the bytes being read come from. The reader owns it and changes it for every frame. */
public final class Origin {
  public static final long NO_TIME = Long.MIN_VALUE;

  public String input = "";
  public long frame;
  public long timeNanos = NO_TIME;
  public Endpoint source = Endpoint.NONE;
  public Endpoint destination = Endpoint.NONE;

  /** Tells apart links with equal endpoints: the interface, VLANs and tunnels. */
  public long link;

  /** Whether this is a protocol's own port, ethertype or file, where nothing is unrelated. */
  public boolean owned = true;

  /** Whether a packet seen in part may have begun before the capture did. */
  public boolean atCaptureStart;

  /** Outside captures, the count of the file's records; copies share it. */
  private long @Nullable [] position;

  /** An origin whose records are numbered by their position. */
  public static Origin ofFile(String input) {
    Origin origin = new Origin();
    origin.input = input;
    origin.position = new long[1];
    return origin;
  }

  /** The frame number for a record; call it once for each. */
  public long nextRecord() {
    return position == null ? frame : ++position[0];
  }

  /** A copy that stays as it is, for what is reported later. */
  public Origin copy() {
    return new Origin().set(this);
  }

  public Origin set(Origin other) {
    input = other.input;
    frame = other.frame;
    timeNanos = other.timeNanos;
    source = other.source;
    destination = other.destination;
    link = other.link;
    owned = other.owned;
    atCaptureStart = other.atCaptureStart;
    position = other.position;
    return this;
  }
}
