package io.sigsift.cache;

import io.sigsift.bytes.BigEndian;
import io.sigsift.crypto.check.Engine;
import io.sigsift.crypto.check.Hasher;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.check.SignatureEncoding;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import java.security.MessageDigest;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One worker's way to an outcome: encoding rules, then the cache, then the engine. */
public final class Checker {
  private final Hasher hasher = new Hasher();
  private final Engine.Session engine;
  private final @Nullable ResultCache cache;
  private final CacheCounts counts;
  private final Round queued = new Round();
  private final Round immediate = new Round();
  private final byte[] identity = new byte[32];
  private long verifications;

  public Checker(Engine engine, @Nullable ResultCache cache, CacheCounts counts) {
    this.engine = engine.newSession();
    this.cache = cache;
    this.counts = counts;
  }

  public boolean isCaching() {
    return cache != null;
  }

  public CacheCounts counts() {
    return counts;
  }

  /** How many of this checker's checks have reached the engine. */
  public long verifications() {
    return verifications;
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

  /** Checks that are answered together. */
  private final class Round {
    private SignatureCheck[] checks = new SignatureCheck[1];
    private SignatureCheck[] forEngine = new SignatureCheck[1];
    private ResultCache.Lookup[] lookups = new ResultCache.Lookup[1];
    private long[] identities = new long[ResultCache.WORDS];
    private int size;

    /** Written only so that the compiler keeps the reads behind it. */
    @SuppressWarnings("unused")
    private long prefetched;

    void add(SignatureCheck check) {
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
        if (cache != null || check.scheme.takesDigest()) {
          check.digestWith(hasher);
        }
        if (cache != null) {
          identify(check, size * ResultCache.WORDS);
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
      if (cache == null) {
        engine.verify(checks, count);
        counts.verifications.add(count);
        verifications += count;
        return;
      }
      int verified = verifyMisses(cache, count);
      for (int i = 0; i < count; i++) {
        if (lookups[i] == ResultCache.Lookup.PENDING) {
          Outcome outcome = cache.await(identities, i * ResultCache.WORDS);
          if (outcome != null) {
            checks[i].outcome = outcome;
          } else {
            forEngine[0] = checks[i];
            engine.verify(forEngine, 1);
            verified++;
          }
        }
      }
      counts.verifications.add(verified);
      verifications += verified;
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
          engine.verify(forEngine, misses);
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

    /**
     * Every part but the last has a length that the earlier ones fix, so none can pass for another.
     */
    private void identify(SignatureCheck check, int at) {
      MessageDigest sha256 = hasher.digest(Hash.SHA256);
      sha256.update(check.key().fingerprint());
      sha256.update((byte) (check.scheme.ordinal() << 4 | check.hash.ordinal()));
      sha256.update(check.digest, 0, check.hash.length());
      sha256.update(check.signature, check.signatureOffset, check.signatureLength);
      hasher.finish(Hash.SHA256, identity, 0);
      for (int word = 0; word < ResultCache.WORDS; word++) {
        identities[at + word] = BigEndian.i64(identity, word * Long.BYTES);
      }
    }

    private void grow() {
      checks = Arrays.copyOf(checks, 2 * size);
      forEngine = new SignatureCheck[2 * size];
      lookups = new ResultCache.Lookup[2 * size];
      identities = Arrays.copyOf(identities, 2 * size * ResultCache.WORDS);
    }
  }
}
