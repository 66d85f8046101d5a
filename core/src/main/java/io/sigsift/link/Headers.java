package io.sigsift.link;

import static java.util.Map.entry;

import io.sigsift.ledger.OtherTraffic.Kind;
import io.sigsift.ledger.OtherTraffic.Veil;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Every header that can be read, by the number that announces it. A new one is one entry here. */
final class Headers {
  static final int IPV4 = 0x0800;
  static final int IPV6 = 0x86dd;

  /** Ethernet inside a tunnel. */
  static final int BRIDGED = 0x6558;

  static final int TCP = 6;
  static final int UDP = 17;

  private static final int L2TP_PORT = 1701;
  private static final int GTP_PORT = 2152;
  private static final int FIRST_USER_LINK = 147;
  private static final int LAST_USER_LINK = 162;

  /** By the numbers of tcpdump's registry. */
  private static final @Nullable Header[] LINK_TYPES =
      table(
          Header[]::new,
          withUserLinks(
              Map.ofEntries(
                  header(0, Links::loopback),
                  header(1, Links::ethernet),
                  header(9, Links::ppp),
                  header(12, Ip::anyVersion),
                  header(14, Ip::anyVersion),
                  header(50, Links::ppp),
                  header(101, Ip::anyVersion),
                  header(105, Wifi::bare),
                  header(108, Links::loopback),
                  header(113, Links::cooked),
                  header(127, Wifi::radiotap),
                  header(228, Ip::anyVersion),
                  header(229, Ip::anyVersion),
                  header(239, Exports::netfilterLog),
                  header(252, Exports::exportedPdu),
                  header(276, Links::cookedVersion2))));

  private static final @Nullable Header[] ETHERTYPES =
      table(
          Header[]::new,
          Map.ofEntries(
              header(IPV4, Ip::version4),
              header(IPV6, Ip::version6),
              header(BRIDGED, Links::ethernet),
              header(0x8100, Links::vlan),
              header(0x88a8, Links::vlan),
              header(0x9100, Links::vlan),
              header(0x88e7, Tunnels::providerBackbone),
              header(0x8847, Tunnels::mpls),
              header(0x8848, Tunnels::mpls),
              header(0x8864, Links::pppOverEthernet),
              header(0x880b, Links::ppp),
              header(Tunnels.ERSPAN_2, Tunnels::erspanType2),
              header(0x22eb, Tunnels::erspanType3)));

  private static final @Nullable Header[] IP_PROTOCOLS =
      table(
          Header[]::new,
          Map.ofEntries(
              header(0, Ip::options), // hop by hop
              header(4, Ip::version4),
              header(TCP, Ports::tcp),
              header(UDP, Ports::udp),
              header(41, Ip::version6),
              header(43, Ip::options), // routing
              header(44, Ip::fragmentHeader),
              header(47, Tunnels::gre),
              header(51, Ip::authentication),
              header(60, Ip::options), // for the destination
              header(97, Tunnels::etherIp),
              header(115, Tunnels::l2tpOverIp),
              header(137, Tunnels::mpls),
              header(143, Links::ethernet)));

  /** By UDP port. */
  private static final Header.@Nullable Tunnel[] TUNNELS =
      table(
          Header.Tunnel[]::new,
          Map.of(
              L2TP_PORT,
              Tunnels::l2tpOverUdp,
              GTP_PORT,
              Tunnels::gtpUser,
              4789,
              Tunnels::vxlan,
              4790,
              Tunnels::vxlanGpe,
              6081,
              Tunnels::geneve,
              8472,
              Tunnels::vxlan, // Linux's own port
              37008,
              Tunnels::tzsp));

  /** Names for the summary, of what is not read. */
  private static final Map<Integer, Kind> OTHER_ETHERTYPES =
      Map.of(
          0x0806, Kind.of("ARP"),
          0x888e, Kind.of("EAPOL"),
          0x88cc, Kind.of("LLDP"),
          0x88e5, Kind.of("MACsec").behind(Veil.ENCRYPTED));

  private static final Map<Integer, Kind> OTHER_IP_PROTOCOLS =
      Map.of(
          1, Kind.of("ICMP"),
          2, Kind.of("IGMP"),
          50, Kind.of("IPsec").behind(Veil.ENCRYPTED),
          58, Kind.of("ICMPv6"),
          89, Kind.of("OSPF"));

  private Headers() {}

  static @Nullable Header ofLinkType(int type) {
    return type < LINK_TYPES.length ? LINK_TYPES[type] : null;
  }

  static @Nullable Header ofEthertype(int type) {
    return type < ETHERTYPES.length ? ETHERTYPES[type] : null;
  }

  static @Nullable Header ofIpProtocol(int protocol) {
    return protocol < IP_PROTOCOLS.length ? IP_PROTOCOLS[protocol] : null;
  }

  static Header.@Nullable Tunnel ofUdpPort(int port) {
    return port < TUNNELS.length ? TUNNELS[port] : null;
  }

  /** Whether the tunnel of this port also sends from it, to whatever port its peer chose. */
  static boolean answersFrom(int port) {
    return port == L2TP_PORT || port == GTP_PORT;
  }

  static @Nullable Kind nameOfEthertype(int type) {
    return OTHER_ETHERTYPES.get(type);
  }

  static @Nullable Kind nameOfIpProtocol(int protocol) {
    return OTHER_IP_PROTOCOLS.get(protocol);
  }

  private static Map.Entry<Integer, Header> header(int number, Header header) {
    return entry(number, header);
  }

  private static Map<Integer, Header> withUserLinks(Map<Integer, Header> others) {
    Map<Integer, Header> all = new HashMap<>(others);
    for (int type = FIRST_USER_LINK; type <= LAST_USER_LINK; type++) {
      all.put(type, Exports::userLink);
    }
    return all;
  }

  /** An array, so that a frame's way through costs no boxing. */
  private static <T> @Nullable T[] table(IntFunction<T[]> array, Map<Integer, T> entries) {
    T[] table = array.apply(Collections.max(entries.keySet()) + 1);
    entries.forEach((number, header) -> table[number] = header);
    return table;
  }
}
