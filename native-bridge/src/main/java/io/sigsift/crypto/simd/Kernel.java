package io.sigsift.crypto.simd;

import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The C kernel, in one of its builds. It takes only public data, and does not run in constant time.
 */
public final class Kernel {
  /** The most jobs, keys or messages in one call; {@code kernel.h} has the same number. */
  static final int MAX_BATCH = 512;

  private static final int ALGORITHMS = KernelAlgorithm.values().length;

  /** Passes over IFMA, so that one machine can measure both sorts of lanes. */
  private static final boolean ONLY_AVX2 = Boolean.getBoolean("sigsift.kernel.avx2");

  private static final @Nullable String LOAD_FAILURE = KernelLibrary.load();

  /** The IFMA code over instructions in plain C, which is slow and only tested. */
  static final Kernel STAND_INS = new Kernel(0, "stand-ins for IFMA");

  static final Kernel AVX2 = new Kernel(1, "AVX2");
  static final Kernel IFMA = new Kernel(2, "AVX-512 IFMA");

  /** The ways to hash, in the order of {@code jni.c}. */
  enum Hashing {
    SHA256_IN_LANES(Hash.SHA256, 6),
    SHA512_IN_LANES(Hash.SHA512, 3),
    /** Two streams through the processor's own instructions; only beside AVX2. */
    SHA256_INTERLEAVED(Hash.SHA256, 4);

    final Hash hash;

    /** The JDK is done sooner with fewer messages than this. */
    final int fewest;

    Hashing(Hash hash, int fewest) {
      this.hash = hash;
      this.fewest = fewest;
    }
  }

  private final int build;
  private final String name;

  /** For each algorithm that has been started, why it cannot be used. */
  private final AtomicReferenceArray<@Nullable Optional<String>> started =
      new AtomicReferenceArray<>(ALGORITHMS);

  private @Nullable Boolean hashesRightly;

  private Kernel(int build, String name) {
    this.build = build;
    this.name = name;
  }

  /**
   * The fastest build that this processor has the instructions for, or else the one that needs
   * least.
   */
  public static Kernel best() {
    return LOAD_FAILURE == null && !ONLY_AVX2 && runsHere(IFMA.build) ? IFMA : AVX2;
  }

  @Override
  public String toString() {
    return name;
  }

  int lanes() {
    return lanes(number(KernelAlgorithm.P256));
  }

  /** Returns why this build cannot be used; nothing else may be called then. */
  public synchronized @Nullable String failure() {
    if (LOAD_FAILURE != null) {
      return LOAD_FAILURE;
    }
    if (!runsHere(build)) {
      return "this processor has no " + name;
    }
    if (hashesRightly == null) {
      hashesRightly = KnownAnswers.areHashedBy(this);
    }
    return hashesRightly ? null : KnownAnswers.FAILURE;
  }

  /** Starts an algorithm on the first call. Returns why it cannot be used. */
  @Nullable String failure(KernelAlgorithm algorithm) {
    Optional<String> known = started.get(algorithm.ordinal());
    return (known != null ? known : start(algorithm)).orElse(null);
  }

  private synchronized Optional<String> start(KernelAlgorithm algorithm) {
    Optional<String> failure = started.get(algorithm.ordinal());
    if (failure == null) {
      failure =
          !start(number(algorithm))
              ? Optional.of("there is no memory for its tables")
              : KnownAnswers.areGivenBy(this, algorithm)
                  ? Optional.empty()
                  : Optional.of(KnownAnswers.FAILURE);
      started.set(algorithm.ordinal(), failure);
    }
    return failure;
  }

  /** Sixteen lanes beat the processor's own SHA-256 instructions, but eight do not. */
  Hashing sha256() {
    return equals(AVX2) && hasShaInstructions()
        ? Hashing.SHA256_INTERLEAVED
        : Hashing.SHA256_IN_LANES;
  }

  long tableBytes(KernelAlgorithm algorithm, TableSize size) {
    return tableBytes(number(algorithm), size.ordinal());
  }

  /**
   * A table for each key, which must be given to {@link #release} once. It is 0 where the kernel
   * does not take the key, or memory is short.
   */
  long[] prepare(KernelAlgorithm algorithm, TableSize size, List<VerificationKey> keys) {
    byte[] encoded = new byte[keys.size() * algorithm.keyBytes];
    for (int i = 0; i < keys.size(); i++) {
      algorithm.encodeKey(keys.get(i), encoded, i * algorithm.keyBytes);
    }
    long[] tables = new long[keys.size()];
    prepare(number(algorithm), size.ordinal(), encoded, keys.size(), tables);
    return tables;
  }

  /**
   * Every table must have been prepared for this algorithm in this size, and not yet be released.
   * Returns false if memory was short, and nothing was judged.
   */
  boolean verify(
      KernelAlgorithm algorithm,
      TableSize size,
      long[] tables,
      byte[] jobs,
      int count,
      boolean[] matches) {
    return verify(number(algorithm), size.ordinal(), tables, jobs, count, matches);
  }

  /**
   * Hashes messages that lie in a row, each with room for its padding. Returns false if memory was
   * short.
   */
  boolean hash(Hashing how, byte[] messages, int[] lengths, int count, byte[] digests) {
    return hash(build, how.ordinal(), how.hash.length(), messages, lengths, count, digests);
  }

  void probe(KernelAlgorithm algorithm, int operation, long[] first, long[] second) {
    probe(number(algorithm), operation, first, second);
  }

  private int number(KernelAlgorithm algorithm) {
    return build * ALGORITHMS + algorithm.ordinal();
  }

  static native void release(long table);

  private static native boolean runsHere(int build);

  private static native boolean hasShaInstructions();

  private static native int lanes(int algorithm);

  private static native boolean start(int algorithm);

  private static native long tableBytes(int algorithm, int size);

  private static native void prepare(
      int algorithm, int size, byte[] keys, int count, long[] tables);

  private static native boolean verify(
      int algorithm, int size, long[] tables, byte[] jobs, int count, boolean[] matches);

  private static native boolean hash(
      int build,
      int hashing,
      int digestBytes,
      byte[] messages,
      int[] lengths,
      int count,
      byte[] digests);

  private static native void probe(int algorithm, int operation, long[] first, long[] second);
}
