package io.sigsift.capture;

import io.sigsift.packet.Coverage;
import io.sigsift.packet.PacketSink;
import io.sigsift.packet.Protocol;
import java.util.ArrayList;
import java.util.List;

/**
 * What all streams of one reader share.
 *
 * @param protocols the protocols that a stream may carry
 * @param starts for each byte value, whether a message may start with it
 * @param sink takes the packets
 * @param coverage takes what goes unchecked
 */
record Framing(List<Protocol> protocols, boolean[] starts, PacketSink sink, Coverage coverage) {
  static Framing of(List<Protocol> protocols, PacketSink sink, Coverage coverage) {
    boolean[] starts = new boolean[256];
    for (Protocol protocol : protocols) {
      for (int value = 0; value < starts.length; value++) {
        starts[value] |= protocol.mayStartWith((byte) value);
      }
    }
    return new Framing(protocols, starts, sink, coverage);
  }

  /** The same with the first protocol, which keeps state for one stream, replaced. */
  Framing withFirst(Protocol own) {
    List<Protocol> replaced = new ArrayList<>(protocols);
    replaced.set(0, own);
    return new Framing(replaced, starts, sink, coverage);
  }
}
