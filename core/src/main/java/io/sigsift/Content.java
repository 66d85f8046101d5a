package io.sigsift;

import io.sigsift.format.Payload;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** What a packet holds, and its place in a larger object. Immutable. */
public final class Content {
  private final Payload payload;

  Content(Payload payload) {
    this.payload = payload;
  }

  /** Returns the packet's name less its segment number, or an envelope's payload type. */
  public String object() {
    return payload.object();
  }

  /** Returns the segment's number from 0; empty if the packet is a whole object. */
  public OptionalLong segment() {
    return known(payload.segment());
  }

  /** Returns the number of the object's last segment, if this packet says it. */
  public OptionalLong lastSegment() {
    return known(payload.lastSegment());
  }

  /** Returns a copy of the content, an Interest's parameters, or an envelope's payload. */
  public byte[] bytes() {
    return payload.bytes().clone();
  }

  /**
   * Returns the hash, in hex, by which a manifest can list it; empty unless it is a CCNx 1.0
   * object.
   */
  public Optional<String> hash() {
    return Optional.ofNullable(payload.node()).map(Payload.Node::hash);
  }

  /**
   * If it is a manifest, returns the {@linkplain #hash hashes} that it lists, in the order of the
   * file. An empty string stands for pointers that cannot be followed, such as encrypted ones.
   */
  public Optional<List<String>> parts() {
    return Optional.ofNullable(payload.node()).map(Payload.Node::parts);
  }

  /**
   * Returns whether it is a CCNx 1.0 object without a signature, which only a manifest can make
   * valid.
   */
  public boolean needsManifest() {
    return payload.node() != null && !payload.node().signed();
  }

  private static OptionalLong known(long number) {
    return number == Payload.NONE ? OptionalLong.empty() : OptionalLong.of(number);
  }
}
