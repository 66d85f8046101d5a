package io.sigsift.replay;

import io.sigsift.ReplayScope;
import io.sigsift.bytes.Bytes;
import io.sigsift.message.Endpoint;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.ByteBuffer;

/** A signing key at a receiver. Only Interests in one scope can be replays of each other. */
record Scope(Bytes signer, Endpoint receiver) implements Comparable<Scope> {
  static Scope of(Claim claim, ReplayRules rules) {
    return new Scope(
        claim.fields().signer(),
        rules.scope() == ReplayScope.GLOBAL ? Endpoint.NONE : claim.receiver());
  }

  static Scope readFrom(DataInput in) throws IOException {
    return new Scope(Stored.read(in), Endpoint.decode(Stored.read(in).array()));
  }

  void writeTo(DataOutput out) throws IOException {
    Stored.write(out, signer);
    Stored.write(out, Bytes.wrap(receiver.encoded()));
  }

  @Override
  public int compareTo(Scope other) {
    int bySigner = signer.compareTo(other.signer);
    return bySigner != 0 ? bySigner : receiver.compareTo(other.receiver);
  }

  byte[] encoded() {
    return ByteBuffer.allocate(signer.array().length + Endpoint.ENCODED_BYTES)
        .put(signer.array())
        .put(receiver.encoded())
        .array();
  }
}
