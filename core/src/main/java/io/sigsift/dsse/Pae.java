package io.sigsift.dsse;

import io.sigsift.DsseVersion;
import io.sigsift.bytes.Text;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** The pre-authentication encoding: what stands before the payload in the signed bytes. */
public final class Pae {
  /** Enough for any header, apart from its payload type. */
  static final int OVERHEAD_BYTES = 32;

  private Pae() {}

  public static byte[] header(DsseVersion version, byte[] type, int payloadLength) {
    return switch (version) {
      case V1 -> {
        Text text =
            new Text()
                .append("DSSEv1 ")
                .appendUnsigned(type.length)
                .append(' ')
                .append(type)
                .append(' ')
                .appendUnsigned(payloadLength)
                .append(' ');
        yield Arrays.copyOf(text.array(), text.length());
      }
      case V0_1_0 ->
          ByteBuffer.allocate(3 * Long.BYTES + type.length)
              .order(ByteOrder.LITTLE_ENDIAN)
              .putLong(2)
              .putLong(type.length)
              .put(type)
              .putLong(payloadLength)
              .array();
    };
  }

  public static byte[] encode(DsseVersion version, byte[] type, byte[] payload) {
    byte[] header = header(version, type, payload.length);
    return ByteBuffer.allocate(header.length + payload.length).put(header).put(payload).array();
  }
}
