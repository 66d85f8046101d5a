package io.sigsift.format;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a packet holds, and its place in a larger object.
 *
 * @param object the packet's name, less any segment number
 * @param segment its number from 0, or {@link #NONE}
 * @param lastSegment the last number, or {@link #NONE} if the packet does not say
 * @param bytes the content or parameters
 * @param node null unless its format has manifests
 */
public record Payload(
    String object, long segment, long lastSegment, byte[] bytes, @Nullable Node node) {
  public static final long NONE = -1;

  /**
   * Its place in a tree of manifests.
   *
   * @param hash what a manifest lists it by
   * @param signed whether it has a signature of its own
   * @param parts if it is a manifest, the hashes that it lists; an empty one stands for all that
   *     cannot be read
   */
  public record Node(String hash, boolean signed, @Nullable List<String> parts) {}

  public Payload(String object, long segment, long lastSegment, byte[] bytes) {
    this(object, segment, lastSegment, bytes, null);
  }
}
