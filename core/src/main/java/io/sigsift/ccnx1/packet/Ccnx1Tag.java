package io.sigsift.ccnx1.packet;

import io.sigsift.message.Tag;

/** The mark on CCNx 1.0 packets. */
public enum Ccnx1Tag implements Tag {
  PACKET
}
