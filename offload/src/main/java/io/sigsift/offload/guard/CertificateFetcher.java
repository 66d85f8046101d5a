package io.sigsift.offload.guard;

import io.sigsift.Verdict;
import io.sigsift.offload.service.Metrics;
import io.sigsift.wire.Name;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.security.SecureRandom;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Asks upstream for certificates: one fetch for each key, tried three times, within a rate. The
 * loop owns it.
 */
final class CertificateFetcher {
  private static final int TRIES = 3;
  private static final int MAX_FETCHES = 16_384;
  private static final int MAX_NAME_BYTES = 2048;

  /** How long after a fetch began the same key may be fetched anew, in intervals between tries. */
  private static final int REST_INTERVALS = 2 * TRIES;

  private static final class Fetch {
    final long startNanos = System.nanoTime();
    int tries;
  }

  private final Map<String, Fetch> fetches = new LinkedHashMap<>();
  private final SecureRandom random = new SecureRandom();
  private final Metrics metrics;
  private final int perSecond;
  private final long intervalNanos;
  private double tokens;
  private long refilledNanos = System.nanoTime();

  CertificateFetcher(GuardRules rules, Metrics metrics) {
    this.metrics = metrics;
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
    String key = locator.keyNames().get(0).toString();
    Fetch fetch = fetches.get(key);
    boolean due =
        fetch == null
            ? fetches.size() < MAX_FETCHES
            : fetch.tries < TRIES && now - fetch.startNanos >= fetch.tries * intervalNanos;
    if (!due || !face.canAsk() || locator.encoded().length > MAX_NAME_BYTES) {
      return;
    }
    tokens = Math.min(perSecond, tokens + (double) (now - refilledNanos) / 1e9 * perSecond);
    refilledNanos = now;
    metrics.fetched(tokens >= 1);
    if (tokens >= 1) {
      tokens--;
      fetch = fetches.computeIfAbsent(key, first -> new Fetch());
      face.sendUp(interest(locator, fetch.tries++ == TRIES - 1));
    }
  }

  /** Only a certificate that has a chain ends the tries, since anyone can answer with another. */
  void answered(Arrival arrival) {
    Name key =
        fetches.isEmpty() || arrival.result().verdict() != Verdict.VALID
            ? null
            : arrival.certifiedKey();
    Fetch fetch = key == null ? null : fetches.get(key.toString());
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
