package io.sigsift.offload.dispatch;

import io.sigsift.Packet;
import io.sigsift.Result;
import org.jspecify.annotations.Nullable;

/** One packet's way to its verdict. */
public abstract class Ticket {
  /** The most that forwarders carry, with room for link headers. */
  private static final int PLAIN_BYTES = 9000;

  /** The type of NDNLPv2's LpPacket. All other packets begin with a control character. */
  private static final int LP_PACKET = 100;

  final Packet packet;

  /**
   * Whether it is small and no text. Such a packet has one signature, so it cannot cost very much.
   */
  final boolean plain;

  /** The loop sets it, when a worker has handed it back. */
  @Nullable Result result;

  protected Ticket(Packet packet, int firstByte) {
    this.packet = packet;
    this.plain = packet.length() <= PLAIN_BYTES && (firstByte < '\t' || firstByte == LP_PACKET);
  }

  /** Called on the loop, in the order of its lane. The replay rules have not been applied. */
  protected abstract void judged(Result result);

  /** Called instead, if its lane was cancelled before its turn. */
  protected void cancelled() {}
}
