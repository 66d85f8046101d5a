package io.sigsift.jmh.stage;

import io.sigsift.ccnx.SignedObject;
import io.sigsift.crypto.check.Hasher;
import io.sigsift.crypto.key.Hash;
import io.sigsift.dsse.Envelope;
import io.sigsift.ndn.packet.NdnPacket;
import java.util.Objects;
import java.util.function.ToIntFunction;

/**
 * A worker's steps alone. Each returns a number that depends on its work, so that none is optimised
 * away.
 */
public final class Steps {
  private Steps() {}

  public static ToIntFunction<byte[]> decodeNdn() {
    NdnPacket packet = new NdnPacket();
    return bytes -> Objects.hashCode(packet.decode(bytes, 0, bytes.length));
  }

  public static ToIntFunction<byte[]> decodeCcnx() {
    SignedObject object = new SignedObject();
    return bytes ->
        Objects.hashCode(object.message.decode(bytes, 0, bytes.length))
            + Objects.hashCode(object.readSignature());
  }

  public static ToIntFunction<byte[]> parseEnvelope() {
    return bytes -> Envelope.parse(bytes, 0, bytes.length).payloadTo;
  }

  public static ToIntFunction<byte[]> hash() {
    Hasher hasher = new Hasher();
    byte[] digest = new byte[Hash.MAX_LENGTH];
    return bytes -> {
      hasher.hash(Hash.SHA256, bytes, 0, bytes.length, digest, 0);
      return digest[0];
    };
  }
}
