package io.sigsift.wire;

/** Where one element lies in a packet. Reused with the {@link NdnPacket} that holds it. */
public final class Span {
  /** Where the element starts, or -1 if the packet has none. */
  public int start = -1;

  /** Where its value starts. */
  public int value;

  public int end;

  public boolean isPresent() {
    return start >= 0;
  }

  public int length() {
    return end - value;
  }

  public void set(Tlv element) {
    start = element.start;
    value = element.value;
    end = element.end;
  }

  public void clear() {
    start = -1;
    value = 0;
    end = 0;
  }
}
