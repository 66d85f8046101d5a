package io.sigsift.delivery;

import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.wire.TlvWriter.element;

import io.sigsift.Fixtures;
import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import io.sigsift.wire.Name;
import io.sigsift.wire.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Random packets with planted forgeries. HMAC signs them, so that a million runs stay cheap. */
final class Traffic {
  static final String KEY_NAME = "/secret";
  static final byte[] SECRET = Fixtures.bytes("s".repeat(32));

  private static final NdnSigner NDN = NdnSigner.of(SigningKey.hmac(SECRET), KEY_NAME);
  private static final CcnxSigner CCNX =
      CcnxSigner.of(SigningKey.hmac(SECRET)).withTime(Fixtures.NOW);

  /** A packet, and the name of the forgery that it is or carries, if any. */
  record Sent(byte[] bytes, String forgery, boolean ndn) {}

  private Traffic() {}

  /** The first packet is never stripped: by itself that does not show whose a connection is. */
  static List<Sent> of(Random random, boolean onlyWellFormed) {
    List<Sent> packets = new ArrayList<>();
    boolean healthy = random.nextInt(4) == 0;
    for (int i = 3 + random.nextInt(10); i > 0; i--) {
      boolean forged = !healthy && random.nextInt(4) == 0;
      packets.add(packet(random, packets.size(), forged, onlyWellFormed || packets.isEmpty()));
    }
    return packets;
  }

  private static Sent packet(Random random, int number, boolean forged, boolean wellFormed) {
    String name = (random.nextInt(8) == 0 ? "/v=1/p/" : "/p/") + number;
    byte[] content = content(random);
    int kind = random.nextInt(10);
    if (kind == 0) {
      byte[] object = CCNX.object("/p/" + number, content);
      return new Sent(
          forged ? flip(object, -3) : object, forged ? "ccnx:/p/" + number : null, false);
    }
    if (kind == 1) {
      byte[] inner = NDN.data(name + "/inner", content);
      byte[] run = concat(forged ? flip(inner, -1) : inner, NDN.data(name + "/next", new byte[1]));
      return new Sent(NDN.data(name, run), forged ? name + "/inner" : null, true);
    }
    byte[] encodedName = element(Types.NAME, Name.parse(name).encoded());
    if (kind == 2) {
      return new Sent(
          element(Types.INTEREST, encodedName, element(Types.NONCE, new byte[4])), null, true);
    }
    if (kind == 3 && forged && !wellFormed) {
      return new Sent(
          element(Types.DATA, encodedName, element(Types.CONTENT, content)), name, true);
    }
    if (kind == 4 && !forged) {
      return new Sent(
          NDN.interest(name, content, InterestFields.none().withSequenceNumber(number)),
          null,
          true);
    }
    byte[] data = NDN.data(name, content);
    return new Sent(forged ? flip(data, -1) : data, forged ? name : null, true);
  }

  private static byte[] content(Random random) {
    byte[] content =
        new byte
            [1 + random.nextInt(random.nextInt(12) == 0 ? 8000 : random.nextBoolean() ? 60 : 900)];
    if (random.nextInt(8) > 0) {
      random.nextBytes(content);
    }
    return content;
  }
}
