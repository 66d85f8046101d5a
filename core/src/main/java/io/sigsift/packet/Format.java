package io.sigsift.packet;

/** The formats that a packet can be in. */
public enum Format {
  NDN,
  CCNX,
  DSSE
}
