package io.sigsift.message;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.bytes.Bytes;
import io.sigsift.bytes.NameNotation;
import io.sigsift.bytes.Notation;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a worker finds of one {@link Message}, replay rules apart. Only the judge of the message's
 * format writes it. It is reused with its message, so whoever keeps one takes a {@link #copy}.
 */
public final class Judgement {
  /** What only one format knows of a verdict. It is immutable. */
  public interface Detail extends Serializable {
    /**
     * Whether it says more of the signer than the key does, so that a count by keys would miss it.
     */
    default boolean namesSigner() {
      return false;
    }
  }

  /** Of an anonymised packet: how long its signature was, which tells the size of its key. */
  public record Zeroed(int signatureLength) implements Detail {}

  private final Message message;
  private final @Nullable List<Step> steps;
  private Kind kind = Kind.UNKNOWN;
  private @Nullable NameNotation notation;
  private byte[] nameBytes = Bytes.EMPTY.array();
  private int nameFrom;
  private int nameTo;
  private Verdict verdict = Verdict.MALFORMED;
  private @Nullable Reason reason;
  private @Nullable String algorithm;

  /** The key as records show it, or else how to print it from a range of the message. */
  private @Nullable String key;

  private @Nullable Notation keyNotation;
  private int keyFrom;
  private int keyTo;
  private boolean awaitsKey;
  private boolean hasTrailer;
  private @Nullable String limit;
  private @Nullable Bytes signer;
  private @Nullable Freshness freshness;
  private @Nullable Detail detail;

  public Judgement(Message message) {
    this(message, null);
  }

  /** The judge adds its steps to the list, if there is one. */
  public Judgement(Message message, @Nullable List<Step> steps) {
    this.message = message;
    this.steps = steps;
  }

  /** Forgets any earlier verdict. */
  public void clear() {
    kind = Kind.UNKNOWN;
    notation = null;
    nameBytes = Bytes.EMPTY.array();
    nameFrom = 0;
    nameTo = 0;
    verdict = Verdict.MALFORMED;
    reason = null;
    algorithm = null;
    key = null;
    keyNotation = null;
    awaitsKey = false;
    hasTrailer = false;
    limit = null;
    signer = null;
    freshness = null;
    detail = null;
  }

  /** A copy that shares no buffer with this one. */
  public Judgement copy() {
    Judgement copy = new Judgement(message.copy());
    copy.kind = kind;
    copy.notation = notation;
    copy.nameBytes = copyOfName();
    copy.nameTo = nameTo - nameFrom;
    copy.decide(verdict, reason);
    copy.algorithm = algorithm;
    copy.key = key;
    copy.keyNotation = keyNotation;
    copy.keyFrom = keyFrom - message.from();
    copy.keyTo = keyTo - message.from();
    copy.awaitsKey = awaitsKey;
    copy.hasTrailer = hasTrailer;
    copy.limit = limit;
    copy.signer = signer;
    copy.freshness = freshness;
    copy.detail = detail;
    return copy;
  }

  public Message message() {
    return message;
  }

  public @Nullable List<Step> steps() {
    return steps;
  }

  public Verdict verdict() {
    return verdict;
  }

  public @Nullable Reason reason() {
    return reason;
  }

  public void decide(Verdict verdict, @Nullable Reason reason) {
    this.verdict = verdict;
    this.reason = reason;
  }

  public Kind kind() {
    return kind;
  }

  public void kind(Kind kind) {
    this.kind = kind;
  }

  /** Null if the name could not be read. */
  public @Nullable NameNotation notation() {
    return notation;
  }

  public byte[] copyOfName() {
    return Arrays.copyOfRange(nameBytes, nameFrom, nameTo);
  }

  public void name(NameNotation notation, byte[] bytes, int from, int to) {
    this.notation = notation;
    nameBytes = bytes;
    nameFrom = from;
    nameTo = to;
  }

  /** The printed name, or null if it could not be read. */
  public @Nullable String name() {
    return notation == null ? null : notation.print(nameBytes, nameFrom, nameTo);
  }

  /** The signing key as records show it, or null if the packet names none. */
  public @Nullable String key() {
    return key != null || keyNotation == null
        ? key
        : keyNotation.print(message.bytes(), keyFrom, keyTo);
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

  public @Nullable String algorithm() {
    return algorithm;
  }

  public void algorithm(@Nullable String algorithm) {
    this.algorithm = algorithm;
  }

  /** Whether a certificate that is yet to come could make the packet valid. */
  public boolean awaitsKey() {
    return awaitsKey;
  }

  public void awaitsKey(boolean awaitsKey) {
    this.awaitsKey = awaitsKey;
  }

  /** Whether bytes that nothing vouches for follow the signature, whatever the reason says. */
  public boolean hasTrailer() {
    return hasTrailer;
  }

  public void hasTrailer(boolean hasTrailer) {
    this.hasTrailer = hasTrailer;
  }

  /** The limit that may have changed this verdict, as a run's summary words it. */
  public @Nullable String limit() {
    return limit;
  }

  public void limit(@Nullable String limit) {
    this.limit = limit;
  }

  /** The fingerprint of the key under which the signature matched. */
  public @Nullable Bytes signer() {
    return signer;
  }

  public void signer(@Nullable Bytes signer) {
    this.signer = signer;
  }

  /** What the replay rules ask about; null if none applies. */
  public @Nullable Freshness freshness() {
    return freshness;
  }

  public void freshness(@Nullable Freshness freshness) {
    this.freshness = freshness;
  }

  public @Nullable Detail detail() {
    return detail;
  }

  public void detail(@Nullable Detail detail) {
    this.detail = detail;
  }
}
