package io.sigsift.message;

import org.jspecify.annotations.Nullable;

/** Where the bytes being read come from. The reader owns it and changes it for every frame. */
public final class Origin {
  public static final long NO_TIME = Long.MIN_VALUE;

  public String input = "";
  public long frame;
  public long timeNanos = NO_TIME;
  public Endpoint source = Endpoint.NONE;
  public Endpoint destination = Endpoint.NONE;

  /** The time at which packets are judged: the frame's, or for a copy that of the first. */
  public long clockNanos = NO_TIME;

  /** The frame's place among those of all inputs. */
  public long serial;

  /** How long the capture has run, by a clock that never steps back. */
  public long elapsedNanos;

  /** The interface that captured the frame. */
  public int captureInterface;

  /** How many interfaces could show the frame: none if it is no datagram, or they are not told. */
  public int interfaces;

  /** Tells apart links with equal endpoints, by their VLANs and tunnels. */
  public long link;

  /** The IP identification, or 0. */
  public int identification;

  /** Equal for the copies of one message that several interfaces show; otherwise unique, or 0. */
  public long transmission;

  /** The Data in the prefix announcement headers of the packet's LpPacket, if any. */
  public byte @Nullable [] announcement;

  /** What the packet lies in, if it is carried Data. */
  public @Nullable Carrier carrier;

  /** Whether carried Data is still to come from the same outermost packet. */
  public boolean moreCarried;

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

  /** The frame number for a record; call it once for each. Carried Data has its carrier's. */
  public long nextRecord() {
    return position == null ? frame : carrier != null ? position[0] : ++position[0];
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
    clockNanos = other.clockNanos;
    serial = other.serial;
    elapsedNanos = other.elapsedNanos;
    captureInterface = other.captureInterface;
    interfaces = other.interfaces;
    link = other.link;
    identification = other.identification;
    transmission = other.transmission;
    announcement = other.announcement;
    carrier = other.carrier;
    moreCarried = other.moreCarried;
    owned = other.owned;
    atCaptureStart = other.atCaptureStart;
    position = other.position;
    return this;
  }
}
