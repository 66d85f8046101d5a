package io.sigsift;

import static io.sigsift.Fixtures.concat;
import static io.sigsift.Frames.UDP;
import static io.sigsift.Frames.hex;
import static io.sigsift.Frames.udp;

import java.util.Arrays;
import java.util.function.UnaryOperator;

/** The tunnels that tests send an Ethernet frame through. */
public enum Tunnel {
  GRE(47, frame -> concat(hex("2000 6558 00000007"), frame)),
  ERSPAN_1(47, frame -> concat(hex("0000 88be"), frame)),
  ERSPAN_2(47, frame -> concat(hex("1000 88be 00000001 1001 0001 00000000"), frame)),
  ERSPAN_3(47, frame -> concat(hex("1000 22eb 00000001 2001 0001 00000000 00000000"), frame)),
  ERSPAN_3_SUBHEADER(
      47, frame -> concat(hex("0000 22eb 2001 0001 00000000 00000001 0c00000000000000"), frame)),
  ETHER_IP(97, frame -> concat(hex("3000"), frame)),
  PSEUDOWIRE(137, frame -> concat(hex("00001040 00002140 00000000"), frame)),
  L2TP(115, frame -> concat(hex("00000009"), frame)),
  L2TP_COOKIE(115, frame -> concat(hex("00000009 0102030405060708 00000000"), frame)),
  L2TP_UDP(UDP, frame -> udp(1701, concat(hex("0003 0000 00000009 01020304"), frame))),
  VXLAN(UDP, frame -> udp(4789, concat(hex("08000000 00000100"), frame))),
  VXLAN_GPE(UDP, frame -> udp(4790, concat(hex("0c000003 00000100"), frame))),
  GENEVE(UDP, frame -> udp(6081, concat(hex("0200 6558 00000100 01020301 00000000"), frame))),
  TZSP(UDP, frame -> udp(37008, concat(hex("0100 0001 00 0a01c4 01"), frame))),
  GTP(UDP, frame -> udp(2152, concat(hex("30ff 0000 00000001"), ipOrAll(frame)))),
  GTP_EXTENDED(
      UDP, frame -> udp(2152, concat(hex("34ff 0000 00000001 00000085 01100100"), ipOrAll(frame))));

  /** The protocol number in the outer IP header. */
  public final int protocol;

  private final UnaryOperator<byte[]> wrap;

  Tunnel(int protocol, UnaryOperator<byte[]> wrap) {
    this.protocol = protocol;
    this.wrap = wrap;
  }

  /** The payload of the outer IP packet. */
  public byte[] payload(byte[] frame) {
    return wrap.apply(frame);
  }

  /** The outer Ethernet frame. */
  public byte[] around(byte[] frame) {
    return Frames.ethernet(0x0800, Frames.ipv4(protocol, 101, 102, 0, 0, payload(frame)));
  }

  private static byte[] ipOrAll(byte[] frame) {
    boolean ip = frame[12] == 0x08 || (frame[12] == (byte) 0x86 && frame[13] == (byte) 0xdd);
    return ip ? Arrays.copyOfRange(frame, 14, frame.length) : frame;
  }
}
