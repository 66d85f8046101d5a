package io.sigsift.packet;

import io.sigsift.DsseVersion;
import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A packet on its way from the reader to the sink, and the record that it becomes. It belongs to a
 * ring slot and is reused: a sink that keeps anything must copy it.
 */
public final class Packet {
  private static final byte[] NOTHING = {};

  // Set by the reader.
  public String input = "";
  public long frame;
  public long timeNanos;
  public Endpoint source = Endpoint.NONE;
  public Endpoint destination = Endpoint.NONE;
  public Format format = Format.NDN;
  public byte[] bytes = NOTHING;
  public int from;
  public int to;
  public boolean nack;
  public @Nullable Damage damage;
  public @Nullable Carrier carrier;

  /** See {@link Origin#moreCarried}. */
  public boolean moreCarried;

  /** See {@link Origin#transmission}. */
  public long transmission;

  /** The time at which validity and freshness are judged. */
  public long clockMillis;

  /** In live input, keys learnt after this count do not yet exist for the packet. */
  public long keysKnown;

  // Set by a judge.
  public Kind kind = Kind.UNKNOWN;
  public @Nullable Notation notation;
  public byte[] nameBytes = NOTHING;
  public int nameFrom;
  public int nameTo;
  public Verdict verdict = Verdict.MALFORMED;
  public @Nullable Reason reason;
  public @Nullable String algorithm;

  /** The key as records show it, or else how to print it from a range of the bytes. */
  private @Nullable String key;

  private @Nullable Notation keyNotation;
  private int keyFrom;
  private int keyTo;

  /** Whether a certificate that is yet to come could make the packet valid. */
  public boolean awaitsKey;

  /** The limit that may have changed this verdict, as a run's summary words it. */
  public @Nullable String limit;

  /** The fingerprint of the key under which the signature matched. */
  public @Nullable Bytes signer;

  /** If someone has set this list, the judge adds its steps to it. */
  public @Nullable List<Step> steps;

  public @Nullable DsseVersion dsseVersion;

  /** The bytes that were verified, for a valid envelope only. */
  public @Nullable ByteBuffer payload;

  public final Freshness freshness = new Freshness();

  /** Makes this the given packet, with no verdict yet. */
  public void load(Origin origin, Format format, byte[] bytes, int from, int to) {
    input = origin.input;
    frame = origin.nextRecord();
    timeNanos = origin.timeNanos;
    source = origin.source;
    destination = origin.destination;
    carrier = origin.carrier;
    moreCarried = origin.moreCarried;
    transmission = origin.transmission;
    this.format = format;
    this.bytes = bytes;
    this.from = from;
    this.to = to;
    nack = false;
    damage = null;
  }

  /** A copy of what the reader set, with bytes of its own, that can be kept and judged again. */
  public Packet detach() {
    Packet copy = new Packet();
    copy.input = input;
    copy.frame = frame;
    copy.timeNanos = timeNanos;
    copy.source = source;
    copy.destination = destination;
    copy.format = format;
    copy.bytes = Arrays.copyOfRange(bytes, from, to);
    copy.to = to - from;
    copy.nack = nack;
    copy.damage = damage;
    copy.carrier = carrier;
    copy.moreCarried = moreCarried;
    copy.transmission = transmission;
    copy.clockMillis = clockMillis;
    copy.keysKnown = keysKnown;
    return copy;
  }

  /** The same with the verdict so far. */
  public Packet detachJudged() {
    Packet copy = detach();
    copy.kind = kind;
    copy.notation = notation;
    copy.nameBytes = Arrays.copyOfRange(nameBytes, nameFrom, nameTo);
    copy.nameTo = nameTo - nameFrom;
    copy.decide(verdict, reason);
    copy.algorithm = algorithm;
    copy.key = key;
    copy.keyNotation = keyNotation;
    copy.keyFrom = keyFrom - from;
    copy.keyTo = keyTo - from;
    copy.signer = signer;
    copy.awaitsKey = awaitsKey;
    copy.limit = limit;
    copy.dsseVersion = dsseVersion;
    copy.payload = payload;
    copy.freshness.set(freshness);
    return copy;
  }

  /** Forgets any earlier verdict. */
  public void clearRecord() {
    kind = Kind.UNKNOWN;
    notation = null;
    nameBytes = NOTHING;
    nameFrom = 0;
    nameTo = 0;
    verdict = Verdict.MALFORMED;
    reason = null;
    algorithm = null;
    key = null;
    keyNotation = null;
    awaitsKey = false;
    limit = null;
    signer = null;
    dsseVersion = null;
    payload = null;
    freshness.signer = null;
  }

  public void name(Notation notation, byte[] bytes, int from, int to) {
    this.notation = notation;
    nameBytes = bytes;
    nameFrom = from;
    nameTo = to;
  }

  /** The printed name, or null if it could not be read. */
  public @Nullable String name() {
    return notation == null ? null : notation.print(nameBytes, nameFrom, nameTo);
  }

  public void key(String label) {
    key = label;
  }

  /** Names the key without making text yet, which could be thrice the size of the packet. */
  public void key(Notation notation, int from, int to) {
    keyNotation = notation;
    keyFrom = from;
    keyTo = to;
  }

  /** The signing key as records show it, or null if the packet names none. */
  public @Nullable String key() {
    return key != null || keyNotation == null ? key : keyNotation.print(bytes, keyFrom, keyTo);
  }

  public void decide(Verdict verdict, @Nullable Reason reason) {
    this.verdict = verdict;
    this.reason = reason;
  }

  /**
   * Where a packet and the Data that it carries get one answer, that is the first record that would
   * fail a run, or else the packet's own. Given the answer before this record, returns that after
   * it. It is a copy if more records follow, and otherwise may be this lent packet itself.
   */
  public Packet answerWith(@Nullable Packet before, boolean allowUnsigned) {
    if (carrier != null
        && before != null
        && (!before.passes(allowUnsigned) || passes(allowUnsigned))) {
      return before;
    }
    return moreCarried ? detachJudged() : this;
  }

  /** Whether the record lets a run succeed. Stripping a signature from Data must never do that. */
  public boolean passes(boolean allowUnsigned) {
    return switch (verdict) {
      case VALID -> true;
      case UNSIGNED ->
          allowUnsigned
              || kind == Kind.NDN_INTEREST
              || kind == Kind.NDN_NACK
              || kind == Kind.CCNX_INTEREST;
      case DIGEST -> allowUnsigned;
      default -> false;
    };
  }
}
