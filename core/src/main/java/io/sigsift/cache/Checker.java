package io.sigsift.cache;

import io.sigsift.bytes.BigEndian;
import io.sigsift.crypto.check.Digests;
import io.sigsift.crypto.check.Engine;
import io.sigsift.crypto.check.Hasher;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.check.SignatureEncoding;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One worker's way to an outcome: encoding rules, then the cache, then the engine. */
public final class Checker {
  private static final int IDENTITY_BYTES = ResultCache.WORDS * Long.BYTES;

  private final Hasher hasher = new Hasher();
  private final Engine.Session engine;
  private final Digests digests;
  private final @Nullable ResultCache cache;
  private final CacheCounts counts;
  private final Stopwatch stopwatch;
  private final @Nullable LookupLog log;
  private final Round queued = new Round();
  private final Round immediate = new Round();
  private final byte[] prefix = new byte[IDENTITY_BYTES + 1 + Hash.MAX_LENGTH];

  public Checker(Engine engine, @Nullable ResultCache cache, CacheCounts counts) {
    this(engine, cache, counts, Probe.NONE);
  }

  public Checker(Engine engine, @Nullable ResultCache cache, CacheCounts counts, Probe probe) {
    this.stopwatch = probe.stopwatch();
    this.log = probe.lookups();
    this.engine = engine.newSession();
    this.digests = this.engine.digests();
    this.cache = cache;
    this.counts = counts;
  }

  public boolean isCaching() {
    return cache != null;
  }

  public CacheCounts counts() {
    return counts;
  }

  /** The engine's quickest way to hash many messages. Flush it before any other call. */
  public Digests digests() {
    return digests;
  }

  public Stopwatch stopwatch() {
    return stopwatch;
  }

  public Hasher hasher() {
    return hasher;
  }

  /** Says whether the check was queued, to have its outcome after {@link #run}, or has it now. */
  public boolean submit(SignatureCheck check) {
    int before = queued.size;
    queued.add(check);
    return queued.size > before;
  }

  /** Answers all queued checks, with one call of the engine. */
  public void run() {
    queued.run();
  }

  /** Answers one check now, leaving the queue alone. */
  public Outcome check(SignatureCheck check) {
    immediate.add(check);
    immediate.run();
    return check.outcome;
  }

  private void verify(SignatureCheck[] checks, int count) {
    for (int i = 0; i < count; i++) {
      checks[i].reachedEngine = true;
    }
    Stopwatch.Stage left = stopwatch.enter(Stopwatch.Stage.SIGNATURE);
    engine.verify(checks, count);
    stopwatch.enter(left);
  }

  /** Checks that are answered together. */
  private final class Round {
    private SignatureCheck[] checks = new SignatureCheck[1];
    private SignatureCheck[] forEngine = new SignatureCheck[1];
    private ResultCache.Lookup[] lookups = new ResultCache.Lookup[1];
    private byte[] identityBytes = new byte[IDENTITY_BYTES];
    private long[] identities = new long[ResultCache.WORDS];
    private int size;

    /** Written only so that the compiler keeps the reads behind it. */
    @SuppressWarnings("unused")
    private long prefetched;

    void add(SignatureCheck check) {
      check.reachedEngine = false;
      if (check.key().type() == KeyType.UNSUPPORTED) {
        check.outcome = Outcome.UNSUPPORTED;
      } else if (!SignatureEncoding.isStrict(check)) {
        check.outcome = Outcome.MISMATCH;
      } else if (check.scheme == Scheme.HMAC) {
        // As cheap as the hash that a lookup would need.
        check.outcome = hasher.hmacMatches(check) ? Outcome.MATCH : Outcome.MISMATCH;
      } else {
        if (size == checks.length) {
          grow();
        }
        checks[size++] = check;
      }
    }

    void run() {
      int count = size;
      size = 0;
      if (count == 0) {
        return;
      }
      Stopwatch.Stage left = stopwatch.enter(Stopwatch.Stage.HASH);
      digest(count);
      if (cache != null || log != null) {
        stopwatch.enter(cache != null ? Stopwatch.Stage.CACHE : Stopwatch.Stage.ASIDE);
        identify(count);
      }
      if (log != null) {
        stopwatch.enter(Stopwatch.Stage.ASIDE);
        log.add(identities, count);
      }
      if (cache == null) {
        verify(checks, count);
        counts.verifications.add(count);
      } else {
        stopwatch.enter(Stopwatch.Stage.CACHE);
        answerThrough(cache, count);
      }
      stopwatch.enter(left);
    }

    private void answerThrough(ResultCache cache, int count) {
      int verified = verifyMisses(cache, count);
      for (int i = 0; i < count; i++) {
        if (lookups[i] == ResultCache.Lookup.PENDING) {
          Outcome outcome = cache.await(identities, i * ResultCache.WORDS);
          if (outcome != null) {
            checks[i].outcome = outcome;
          } else {
            forEngine[0] = checks[i];
            verify(forEngine, 1);
            verified++;
          }
        }
      }
      counts.verifications.add(verified);
      counts.hits.add(count - verified);
    }

    private int verifyMisses(ResultCache cache, int count) {
      prefetched = cache.prefetch(identities, count);
      int misses = 0;
      for (int i = 0; i < count; i++) {
        lookups[i] = cache.claim(identities, i * ResultCache.WORDS);
        checks[i].outcome =
            lookups[i] == ResultCache.Lookup.MATCH ? Outcome.MATCH : Outcome.MISMATCH;
        if (lookups[i] == ResultCache.Lookup.CLAIMED) {
          forEngine[misses++] = checks[i];
        }
      }
      boolean answered = false;
      try {
        if (misses > 0) {
          verify(forEngine, misses);
        }
        answered = true;
      } finally {
        // Even after a fault, or the workers that wait for these would hang.
        for (int i = 0; i < count; i++) {
          if (lookups[i] == ResultCache.Lookup.CLAIMED) {
            cache.settle(identities, i * ResultCache.WORDS, answered ? checks[i].outcome : null);
          }
        }
      }
      return misses;
    }

    private void digest(int count) {
      digests.discard();
      for (int i = 0; i < count; i++) {
        if (cache != null || log != null || checks[i].scheme.takesDigest()) {
          checks[i].digestWith(digests);
        }
      }
      digests.flush();
    }

    /**
     * Every part but the last has a length that the earlier ones fix, so none can pass for another.
     */
    private void identify(int count) {
      for (int i = 0; i < count; i++) {
        SignatureCheck check = checks[i];
        System.arraycopy(check.key().fingerprint(), 0, prefix, 0, IDENTITY_BYTES);
        prefix[IDENTITY_BYTES] = (byte) (check.scheme.ordinal() << 4 | check.hash.ordinal());
        System.arraycopy(check.digest, 0, prefix, IDENTITY_BYTES + 1, check.hash.length());
        digests.add(
            Hash.SHA256,
            prefix,
            IDENTITY_BYTES + 1 + check.hash.length(),
            check.signature,
            check.signatureOffset,
            check.signatureLength,
            identityBytes,
            i * IDENTITY_BYTES);
      }
      digests.flush();
      for (int word = 0; word < count * ResultCache.WORDS; word++) {
        identities[word] = BigEndian.i64(identityBytes, word * Long.BYTES);
      }
    }

    private void grow() {
      checks = Arrays.copyOf(checks, 2 * size);
      forEngine = new SignatureCheck[2 * size];
      lookups = new ResultCache.Lookup[2 * size];
      identityBytes = new byte[2 * size * IDENTITY_BYTES];
      identities = new long[2 * size * ResultCache.WORDS];
    }
  }
}
