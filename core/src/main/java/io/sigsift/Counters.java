package io.sigsift;

import io.sigsift.cache.CacheCounts;
import io.sigsift.crypto.check.Engine;
import java.time.Duration;
import java.util.OptionalLong;

/**
 * The work that a {@link Session} had done at one moment. Immutable. The session's counts go on
 * across a reload.
 */
public final class Counters {
  private final long bytesRead;
  private final long certificates;
  private final long verifications;
  private final long cacheHits;
  private final long merkleHits;
  private final long merkleMisses;
  private final OptionalLong decidedByKernel;
  private final Duration kernelWouldSave;

  Counters(long bytesRead, long certificates, CacheCounts cache, Engine engine) {
    this.bytesRead = bytesRead;
    this.certificates = certificates;
    this.verifications = cache.verifications.sum();
    this.cacheHits = cache.hits.sum();
    this.merkleHits = cache.merkleHits.sum();
    this.merkleMisses = cache.merkleMisses.sum();
    this.decidedByKernel = engine.decidedByKernel();
    this.kernelWouldSave = engine.kernelWouldSave();
  }

  /** Returns the bytes read of inputs, to compare with {@link Input#size}. */
  public long bytesRead() {
    return bytesRead;
  }

  /** Returns how often a certificate was learnt. While this stands still, no key has come. */
  public long certificates() {
    return certificates;
  }

  /** Returns the signature checks that reached the engine. */
  public long verifications() {
    return verifications;
  }

  /** Returns the checks that the result cache answered. */
  public long cacheHits() {
    return cacheHits;
  }

  /** Returns the Merkle leaves whose root needed no public-key operation. */
  public long merkleHits() {
    return merkleHits;
  }

  /** Returns the Merkle leaves whose root did. */
  public long merkleMisses() {
    return merkleMisses;
  }

  /**
   * Returns the checks that the simd engine's kernel decided, in all sessions of the verifier;
   * empty for other engines.
   */
  public OptionalLong decidedByKernel() {
    return decidedByKernel;
  }

  /**
   * Returns about how much processor time the simd engine would have saved, in all sessions of the
   * verifier. It is zero if that is little, if that engine cannot run here, and unless the engine
   * is the default.
   */
  public Duration kernelWouldSave() {
    return kernelWouldSave;
  }
}
