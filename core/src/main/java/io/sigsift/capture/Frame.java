package io.sigsift.capture;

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

  /** Its pcapng comments, as they were encoded. */
  public List<byte[]> comments = List.of();

  /** Whether the file ends inside the frame. */
  public boolean cutShort;

  /** Takes the frames of a capture, in order. Each call stands for one frame number. */
  public interface Sink {
    void frame(Frame frame);

    /** A frame of which nothing can be read. */
    void unreadable(String cause);

    /** A block that Wireshark numbers like a frame, though it holds no traffic. */
    void other();
  }
}
