package io.sigsift;

import io.sigsift.packet.Carrier;
import io.sigsift.packet.Endpoint;
import io.sigsift.packet.Notation;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The record of one packet or envelope. Immutable. */
public final class Result {
  private final String input;
  private final long frame;
  private final long timeNanos;
  private final Endpoint source;
  private final Endpoint destination;
  private final Kind kind;
  private final @Nullable Notation notation;
  private final byte[] name;
  private final Verdict verdict;
  private final @Nullable Reason reason;
  private final @Nullable String algorithm;
  private final @Nullable String key;
  private final @Nullable Carrier carrier;
  private final @Nullable String limit;

  private final @Nullable DsseVersion dsseVersion;
  private final @Nullable ByteBuffer payload;

  Result(Packet packet) {
    dsseVersion = packet.dsseVersion;
    payload = packet.payload;
    input = packet.input;
    frame = packet.frame;
    timeNanos = packet.timeNanos;
    source = packet.source;
    destination = packet.destination;
    kind = packet.kind;
    notation = packet.notation;
    name = Arrays.copyOfRange(packet.nameBytes, packet.nameFrom, packet.nameTo);
    verdict = packet.verdict;
    reason = packet.reason;
    algorithm = packet.algorithm;
    key = packet.key();
    carrier = packet.carrier;
    limit = packet.limit;
  }

  /** Returns the input's path as it was given. */
  public String input() {
    return input;
  }

  /** Returns the frame that completes the packet, or outside captures its position; from 1. */
  public long frame() {
    return frame;
  }

  /** Returns the frame's time, if the input has times. */
  public Optional<Instant> time() {
    return timeNanos == Origin.NO_TIME
        ? Optional.empty()
        : Optional.of(Instant.EPOCH.plusNanos(timeNanos));
  }

  /** Returns the sender's address and port, or MAC address. */
  public Optional<String> source() {
    return Optional.ofNullable(source.text());
  }

  /** Returns the receiver's address and port, or MAC address. */
  public Optional<String> destination() {
    return Optional.ofNullable(destination.text());
  }

  /** Returns the sort of packet. */
  public Kind kind() {
    return kind;
  }

  /** Returns the name as a URI, or a DSSE payload type; empty if it could not be read. */
  public Optional<String> name() {
    return notation == null ? Optional.empty() : Optional.of(notation.print(name, 0, name.length));
  }

  /** Returns the verdict. */
  public Verdict verdict() {
    return verdict;
  }

  /** Returns the reason, unless there is nothing to explain. */
  public Optional<Reason> reason() {
    return Optional.ofNullable(reason);
  }

  /**
   * Returns a line for each limit that may have changed this verdict, worded as in {@link
   * Summary#unchecked}. Limits fail closed, so a valid record has none.
   */
  public List<String> unchecked() {
    return limit == null ? List.of() : List.of(limit);
  }

  /** Returns the signature algorithm, such as {@code ecdsa-sha256}. */
  public Optional<String> algorithm() {
    return Optional.ofNullable(algorithm);
  }

  /** Returns the signing key: its NDN name, or {@code sha256:} and its digest. */
  public Optional<String> key() {
    return Optional.ofNullable(key);
  }

  /** Returns the name of the packet that this Data lies in, cut to 1,024 characters. */
  public Optional<String> carrier() {
    return Optional.ofNullable(carrier).map(Carrier::name);
  }

  /**
   * Returns the part of its carrier that this Data lies in: {@code content}, {@code parameters} or
   * {@code announcement}.
   */
  public Optional<String> carriedIn() {
    return Optional.ofNullable(carrier).map(around -> around.place().code());
  }

  /** Returns how many packets lie around this one; 0 unless it is carried. */
  public int depth() {
    return carrier == null ? 0 : carrier.depth();
  }

  /** Returns the encoding under which an envelope's signature matched. */
  public Optional<DsseVersion> dsseVersion() {
    return Optional.ofNullable(dsseVersion);
  }

  /** Returns a copy of the very bytes that were verified, if this is a valid envelope. */
  public Optional<byte[]> payload() {
    return Optional.ofNullable(payload)
        .map(
            verified -> {
              byte[] copy = new byte[verified.remaining()];
              verified.get(verified.position(), copy);
              return copy;
            });
  }

  @Override
  public String toString() {
    return input
        + ":"
        + frame
        + " "
        + kind.code()
        + " "
        + name().orElse("?")
        + " "
        + verdict.code()
        + (reason == null ? "" : " " + reason.code());
  }
}
