package io.sigsift.replay;

import io.sigsift.bytes.Bytes;
import io.sigsift.message.Freshness;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/** Byte strings and an Interest's replay fields, as the {@link StateFile} holds them. */
final class Stored {
  private Stored() {}

  static void write(DataOutput out, Bytes bytes) throws IOException {
    out.writeInt(bytes.array().length);
    out.write(bytes.array());
  }

  static Bytes read(DataInput in) throws IOException {
    byte[] bytes = new byte[in.readInt()];
    in.readFully(bytes);
    return Bytes.wrap(bytes);
  }

  static void writeFields(DataOutput out, Freshness fields) throws IOException {
    out.writeBoolean(fields.command());
    out.writeBoolean(fields.hasTime());
    out.writeLong(fields.timeMillis());
    out.writeBoolean(fields.hasSequenceNumber());
    out.writeLong(fields.sequenceNumber());
    Bytes nonce = fields.nonce();
    out.writeBoolean(nonce != null);
    if (nonce != null) {
      write(out, nonce);
    }
  }

  static Freshness readFields(DataInput in, Bytes signer) throws IOException {
    return new Freshness(
        signer,
        in.readBoolean(),
        in.readBoolean(),
        in.readLong(),
        in.readBoolean(),
        in.readLong(),
        in.readBoolean() ? read(in) : null);
  }
}
