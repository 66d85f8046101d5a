package io.sigsift.ndn.packet;

import io.sigsift.message.Tag;

/** What the reader finds of NDN. */
public enum NdnTag implements Tag {
  PACKET,
  /** It came in an LpPacket with a Nack header. */
  NACK
}
