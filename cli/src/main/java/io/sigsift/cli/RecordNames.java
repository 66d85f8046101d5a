package io.sigsift.cli;

import io.sigsift.ndn.Name;
import io.sigsift.packet.Format;
import io.sigsift.packet.Packet;
import java.util.function.Predicate;

/** Names that the user gives to pick records. */
final class RecordNames {
  private RecordNames() {}

  /** The test for a name and all below it, by whole components; a payload type may be any text. */
  static Predicate<Packet> under(String prefix) {
    String ndn = canonical(prefix);
    String ccnx = prefix.startsWith("ccnx:") ? prefix : "ccnx:" + prefix;
    return packet -> {
      String name = packet.name();
      return name != null
          && (packet.format == Format.DSSE
              ? name.startsWith(prefix)
              : isUnder(name, packet.format == Format.NDN ? ndn : ccnx));
    };
  }

  /** The test for one name; a signed Interest's may be given without its parameters digest. */
  static Predicate<Packet> exactly(String wanted) {
    String ndn = canonical(wanted);
    return packet -> {
      String name = packet.name();
      return name != null
          && (name.equals(wanted)
              || name.equals(ndn)
              || name.equals("ccnx:" + wanted)
              || name.startsWith(ndn + "/params-sha256="));
    };
  }

  private static boolean isUnder(String name, String prefix) {
    return (name + "/").startsWith(prefix.endsWith("/") ? prefix : prefix + "/");
  }

  private static String canonical(String uri) {
    try {
      return Name.parse(uri).toString();
    } catch (IllegalArgumentException e) {
      return uri;
    }
  }
}
