package io.sigsift.offload.guard;

import io.sigsift.Packet;
import io.sigsift.Result;
import io.sigsift.Verdict;
import io.sigsift.wire.Name;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.security.SecureRandom;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;

/**
 * Asks both sides of a link for certificates: one fetch for each key, tried three times, within a
 * rate. The loop owns it.
 */
final class CertificateFetcher {
  private static final int TRIES = 3;
  private static final int MAX_FETCHES = 4096;
  private static final int MAX_NAME_BYTES = 2048;

  /** How long after a fetch began the same key may be fetched anew, in intervals between tries. */
  private static final int REST_INTERVALS = 2 * TRIES;

  private static final class Fetch {
    final long startNanos = System.nanoTime();
    int tries;
  }

  private final Map<UUID, Fetch> fetches = new LinkedHashMap<>();
  private final SecureRandom random = new SecureRandom();
  private final Link link;
  private final int perSecond;
  private final long intervalNanos;
  private double tokens;
  private long refilledNanos = System.nanoTime();

  CertificateFetcher(Link link) {
    GuardRules rules = link.rules;
    this.link = link;
    this.perSecond = rules.fetchesPerSecond();
    this.tokens = perSecond;
    this.intervalNanos =
        TimeUnit.MILLISECONDS.toNanos(
            Math.max(100, Math.min(1000, rules.keyWait().toMillis() / TRIES)));
  }

  /**
   * Sends an Interest for the certificate if one is due; callers simply keep asking while they need
   * it.
   */
  void want(Name locator, Face face) {
    long now = System.nanoTime();
    for (Iterator<Fetch> oldestFirst = fetches.values().iterator();
        oldestFirst.hasNext()
            && now - oldestFirst.next().startNanos > REST_INTERVALS * intervalNanos; ) {
      oldestFirst.remove();
    }
    boolean up = face.remote.isConnected() && face.remote.hasRoom();
    boolean down = face.local.isConnected() && face.local.hasRoom();
    if (perSecond == 0 || !(up || down) || locator.encoded().length > MAX_NAME_BYTES) {
      return;
    }
    UUID key = identify(locator.keyNames().get(0));
    Fetch fetch = fetches.get(key);
    if (fetch != null
        && (fetch.tries == TRIES || now - fetch.startNanos < fetch.tries * intervalNanos)) {
      return;
    }
    tokens = Math.min(perSecond, tokens + (double) (now - refilledNanos) / 1e9 * perSecond);
    refilledNanos = now;
    boolean sends = tokens >= 1 && (fetch != null || fetches.size() < MAX_FETCHES);
    link.guard.metrics.fetched(sends);
    if (!sends) {
      return;
    }
    tokens--;
    boolean last = ++fetches.computeIfAbsent(key, first -> new Fetch()).tries == TRIES;
    if (up) {
      link.metrics.fetched(LinkMetrics.REMOTE);
      face.remote.send(List.of(interest(locator, last)));
    }
    if (down) {
      askForwarder(face, locator, last);
    }
  }

  /**
   * The neighbour chose the name, and gets the answer. So it must be a key's, and an Interest that
   * the neighbour itself could have sent.
   */
  private void askForwarder(Face face, Name locator, boolean fresh) {
    byte[] interest = interest(locator, fresh);
    if (locator.identity() != null
        && !WholePacket.isForLocalPrograms(locator.encoded(), 0, locator.encoded().length)
        && link.guard.session.verify(Packet.of(interest).from(link.plan.name())).passes()) {
      link.metrics.fetched(LinkMetrics.LOCAL);
      face.askForwarder(interest, TRIES * intervalNanos);
    }
  }

  /** Of a fixed size, however long the name is. */
  private static UUID identify(Name key) {
    return UUID.nameUUIDFromBytes(key.encoded());
  }

  /** Only a certificate that has a chain ends the tries, since anyone can answer with another. */
  void answered(WholePacket packet, Result result) {
    Name key =
        fetches.isEmpty() || result.verdict() != Verdict.VALID ? null : packet.certifiedKey();
    Fetch fetch = key == null ? null : fetches.get(identify(key));
    if (fetch != null) {
      fetch.tries = TRIES;
    }
  }

  /** The last try asks for a fresh copy, in case a cache holds a bad one. */
  private byte[] interest(Name name, boolean fresh) {
    byte[] nonce = new byte[4];
    random.nextBytes(nonce);
    TlvWriter fields = new TlvWriter().add(Types.NAME, name.encoded()).add(Types.CAN_BE_PREFIX);
    if (fresh) {
      fields.add(Types.MUST_BE_FRESH);
    }
    return TlvWriter.element(
        Types.INTEREST,
        fields
            .add(Types.NONCE, nonce)
            .addNumber(
                Types.INTEREST_LIFETIME, TimeUnit.NANOSECONDS.toMillis(TRIES * intervalNanos))
            .toByteArray());
  }
}
