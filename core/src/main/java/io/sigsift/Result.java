package io.sigsift;

import io.sigsift.bytes.Bytes;
import io.sigsift.bytes.Hierarchy;
import io.sigsift.bytes.NameNotation;
import io.sigsift.bytes.Text;
import io.sigsift.dsse.MatchedEnvelope;
import io.sigsift.keyless.Keyless;
import io.sigsift.knowledge.Knowledge;
import io.sigsift.ledger.Tally;
import io.sigsift.message.Carrier;
import io.sigsift.message.Endpoint;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.message.Origin;
import io.sigsift.replay.Claim;
import io.sigsift.replay.Replay;
import io.sigsift.site.SiteState;
import io.sigsift.trust.Handles;
import java.io.Serializable;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The record of one packet or envelope. Immutable. It can be sent to another JVM that runs the same
 * release, but its serialized form is not for keeping, and lacks the packet.
 */
public final class Result implements Serializable {
  /** The packet, and what it was judged by. */
  record Kept(Message message, Knowledge knowledge) {}

  /**
   * A claim that awaits the replay rules; with its own result, if this one is of Data that it
   * carries.
   */
  record Pending(Claim claim, String scope, @Nullable Result claimant) implements Serializable {}

  private final String input;
  private final long frame;
  private final int size;
  private final long timeNanos;
  private final long clockMillis;
  private final Endpoint source;
  private final Endpoint destination;
  private final Kind kind;
  private final @Nullable NameNotation notation;
  private final byte[] name;
  private final @Nullable String algorithm;
  private final @Nullable String key;
  private final @Nullable Bytes signer;
  private final @Nullable Carrier carrier;
  private final Judgement.@Nullable Detail detail;
  private final boolean awaitsKey;
  private final boolean hasTrailer;
  private final Verdict verdict;
  private final @Nullable Reason reason;
  private final @Nullable String limit;
  private final boolean passes;
  private final boolean accepted;
  private final boolean inSpan;
  private final @Nullable Replay replay;
  private final @Nullable Pending pending;
  private final transient @Nullable Kept kept;

  Result(Judgement judgement, Knowledge knowledge, boolean inSpan) {
    Message message = judgement.message();
    input = message.input();
    frame = message.frame();
    size = message.to() - message.from();
    timeNanos = message.timeNanos();
    clockMillis = message.clockMillis();
    source = message.source();
    destination = message.destination();
    carrier = message.carrier();
    name = judgement.copyOfName();
    kind = judgement.kind();
    notation = judgement.notation();
    algorithm = judgement.algorithm();
    key = judgement.key();
    signer = judgement.signer();
    detail = judgement.detail();
    awaitsKey = judgement.awaitsKey();
    hasTrailer = judgement.hasTrailer();
    verdict = judgement.verdict();
    reason = judgement.reason();
    limit = judgement.limit();
    passes = knowledge.configuration().passes(kind, verdict);
    accepted = !passes && knowledge.site().accepts(verdict, reason, notation, name);
    this.inSpan = inSpan;
    replay = null;
    pending = null;
    kept = null;
  }

  private Result(
      Result before,
      @Nullable Replay replay,
      boolean accepted,
      @Nullable Pending pending,
      @Nullable Kept kept) {
    input = before.input;
    frame = before.frame;
    size = before.size;
    timeNanos = before.timeNanos;
    clockMillis = before.clockMillis;
    source = before.source;
    destination = before.destination;
    kind = before.kind;
    notation = before.notation;
    name = before.name;
    algorithm = before.algorithm;
    key = before.key;
    signer = before.signer;
    carrier = before.carrier;
    detail = before.detail;
    awaitsKey = before.awaitsKey;
    hasTrailer = before.hasTrailer;
    verdict = replay == null ? before.verdict : Verdict.REPLAYED;
    reason = replay == null ? before.reason : replay.reason();
    limit = replay == null ? before.limit : replay.limit();
    passes = replay == null && before.passes;
    this.accepted = accepted;
    inSpan = before.inSpan;
    this.replay = replay;
    this.pending = pending;
    this.kept = kept;
  }

  /**
   * Returns the test for results under a prefix. An NDN or {@code ccnx:} name matches by whole
   * components, and a payload type by its first characters.
   */
  public static Predicate<Result> under(String prefix) {
    return byName(notation -> notation.under(prefix));
  }

  /**
   * Returns the test for results with a name. A signed Interest's may lack its parameters digest.
   */
  public static Predicate<Result> named(String name) {
    return byName(notation -> notation.exactly(name));
  }

  /** Returns the input's path as it was given. */
  public String input() {
    return input;
  }

  /** Returns the frame that completes the packet, or outside captures its position; from 1. */
  public long frame() {
    return frame;
  }

  /** Returns the packet's bytes without link headers; of a damaged one, those that were read. */
  public int size() {
    return size;
  }

  /** Returns the frame's time, if the input has times. */
  public Optional<Instant> time() {
    return timeNanos == Origin.NO_TIME
        ? Optional.empty()
        : Optional.of(Instant.ofEpochSecond(0, timeNanos));
  }

  /** Returns the time at which it was judged: its own, or else that of the verifier's clock. */
  public Instant judgedAt() {
    return Instant.ofEpochMilli(clockMillis);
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

  /**
   * Writes the {@link #name} without making a string, for those who print millions. A URI is ASCII
   * that needs no quoting in JSON or CSV.
   *
   * @return the offset behind it; or -1 if the name is no URI or may not fit, and then the bytes
   *     from the offset on are undefined
   */
  public int writeUri(byte[] into, int offset) {
    if (notation == null || !notation.isUri()) {
      return -1;
    }
    Text text = new Text(into, Objects.checkIndex(offset, into.length + 1));
    notation.append(name, 0, name.length, text);
    return text.array() == into ? text.length() : -1;
  }

  /** Returns the verdict. */
  public Verdict verdict() {
    return verdict;
  }

  /**
   * Returns whether to let the packet through: it is valid, or an unsigned Interest or Nack, or
   * what {@link Verifier.Builder#allowUnsigned} admits, or {@link #accepted}.
   */
  public boolean passes() {
    return passesSoFar() && pending == null;
  }

  /** Returns whether it would fail, but {@linkplain SiteRules#accept a site rule} lets it pass. */
  public boolean accepted() {
    return accepted;
  }

  /**
   * Returns false for a packet outside {@link SiteRules#since} and {@link SiteRules#until}. Such a
   * result is no record. It comes only under {@link Session.Mode#DEFERRED_REPLAY}, for a signed
   * Interest, which the replay rules must still see.
   */
  public boolean isInSpan() {
    return inSpan;
  }

  /**
   * Returns what the packet holds, whatever its verdict; empty if it is damaged or holds nothing.
   *
   * @throws IllegalArgumentException if it did not {@linkplain Session#keepPackets keep its packet}
   */
  public Optional<Content> content() {
    Message message = kept().message();
    return kept()
        .knowledge()
        .configuration()
        .formats()
        .of(kind)
        .filter(format -> message.damage() == null)
        .map(format -> format.payloadOf(message))
        .map(Content::new);
  }

  /**
   * Returns whether unsigned elements follow its signature, also if it has another reason than
   * that.
   */
  public boolean hasUnsignedTrailer() {
    return hasTrailer;
  }

  /** Returns whether a certificate that has not come yet could make it valid. */
  public boolean awaitsKey() {
    return awaitsKey;
  }

  /**
   * Under {@link Session.Mode#DEFERRED_REPLAY}, returns a word for its key and receiver while it
   * awaits the replay rules. Only results with the same word can be replays of each other.
   */
  public Optional<String> replayScope() {
    return Optional.ofNullable(pending).map(Pending::scope);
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

  /** Returns the key under which the signature matched, as {@link KeyEntry#digest} does. */
  public Optional<String> signer() {
    return Optional.ofNullable(signer)
        .map(digest -> Handles.printDigest(digest.array(), 0, digest.array().length));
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
    return detail instanceof MatchedEnvelope matched
        ? Optional.of(matched.version())
        : Optional.empty();
  }

  /**
   * Returns the URI or e-mail address in the certificate of a bundle that was judged under a
   * Sigstore trusted root. It is only a claim unless there is a {@link #signedAt} too.
   */
  public Optional<String> identity() {
    return keylessSigner().map(Keyless.Signer::identity);
  }

  /** Returns the OIDC issuer in that certificate; an empty string if it names none. */
  public Optional<String> issuer() {
    return keylessSigner().map(Keyless.Signer::issuer);
  }

  /**
   * Returns the earliest time that such a bundle proves for its signature, if all its evidence
   * holds.
   */
  public Optional<Instant> signedAt() {
    return keylessSigner().map(Keyless.Signer::signedAt);
  }

  /** Returns a copy of the very bytes that were verified, if this is a valid envelope. */
  public Optional<byte[]> payload() {
    return Optional.ofNullable(
        detail instanceof MatchedEnvelope matched ? matched.copyOfPayload() : null);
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

  private Optional<Keyless.Signer> keylessSigner() {
    return Optional.ofNullable(detail instanceof MatchedEnvelope matched ? matched.signer() : null);
  }

  boolean passesSoFar() {
    return passes || accepted;
  }

  boolean hasPolicyRuleIn(SiteState site) {
    return notation instanceof Hierarchy names
        && site.newArea(names).enter(name, 0, name.length).policyRule() != null;
  }

  boolean isAcceptedAsReplay(SiteState site) {
    return site.accepts(Verdict.REPLAYED, null, notation, name);
  }

  @Nullable String limit() {
    return limit;
  }

  @Nullable Replay replay() {
    return replay;
  }

  @Nullable Pending pending() {
    return pending;
  }

  Kept kept() {
    if (kept == null) {
      throw new IllegalArgumentException(
          "this result did not keep its packet; Session.keepPackets says which ones do");
    }
    return kept;
  }

  void countIn(Tally tally) {
    tally.add(verdict, reason, passes());
    if (accepted) {
      tally.accept(verdict);
    }
  }

  Result after(@Nullable Replay refused, SiteState site) {
    return new Result(
        this, refused, refused == null ? accepted : isAcceptedAsReplay(site), null, kept);
  }

  Result awaiting(Pending claim) {
    return new Result(this, replay, accepted, claim, kept);
  }

  Result keeping(Kept packet) {
    return new Result(this, replay, accepted, pending, packet);
  }

  /** As the answer for the packet that carries it, it takes on that one's claim. */
  Result answeringFor(Result outer) {
    Pending claim = outer.pending;
    return claim == null ? this : awaiting(new Pending(claim.claim(), claim.scope(), outer));
  }

  private static Predicate<Result> byName(Function<NameNotation, Predicate<String>> test) {
    Map<Class<?>, Predicate<String>> tests = new ConcurrentHashMap<>();
    return result -> {
      NameNotation notation = result.notation;
      return notation != null
          && tests
              .computeIfAbsent(notation.getClass(), first -> test.apply(notation))
              .test(result.name().orElseThrow());
    };
  }
}
