package io.sigsift.format;

/**
 * What a packet holds, and its place in a larger object.
 *
 * @param object the packet's name, less any segment number
 * @param segment its number from 0, or {@link #NONE}
 * @param lastSegment the last number, or {@link #NONE} if the packet does not say
 * @param bytes the content or parameters
 */
public record Payload(String object, long segment, long lastSegment, byte[] bytes) {
  public static final long NONE = -1;
}
