package io.sigsift.link;

import io.sigsift.message.Protocol;
import java.util.List;

/** One captured frame. Its reader reuses it, and the bytes hold only until the next one. */
public final class Frame {
  public byte[] bytes = {};
  public int from;
  public int to;
  public long originalLength;
  public long timeNanos;
  public int linkType;

  /** Tells apart the interfaces of a pcapng section. */
  public int interfaceId;

  /** How many interfaces that section has described so far; 0 in pcap. */
  public int interfaces;

  /** The byte order of its file. */
  public boolean littleEndian;

  /** Its pcapng comments, as they were encoded. */
  public List<byte[]> comments = List.of();

  /** Whether the file ends inside the frame. */
  public boolean cutShort;

  /**
   * Takes the frames of a capture, in order. The first three calls each stand for a frame number.
   */
  public interface Sink {
    void frame(Frame frame);

    /** A frame of which nothing can be read. */
    void unreadable(String cause);

    /** A block that Wireshark numbers like a frame, though it holds no traffic. */
    void other();

    /** The protocols whose ethertypes show that a frame was found in the right place. */
    default List<Protocol> protocols() {
      return List.of();
    }

    /** Bytes of the file that are read no further, since they should hold no traffic. */
    default void passedOver(String what, byte[] bytes, int from, int to) {}

    /** Such bytes may hide traffic. */
    default void unchecked(String cause) {}

    /** Whether reading may stop here. */
    default boolean hasEnough() {
      return false;
    }
  }
}
