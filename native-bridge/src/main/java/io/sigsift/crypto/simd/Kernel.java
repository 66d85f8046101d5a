package io.sigsift.crypto.simd;

import io.sigsift.crypto.key.VerificationKey;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The C kernel, in one of its builds. It answers "accepted" or nothing, takes only public data, and
 * does not run in constant time.
 */
public final class Kernel {
  /** The most jobs in one call; {@code kernel.h} has the same number. */
  static final int MAX_BATCH = 512;

  private static final int ALGORITHMS = KernelAlgorithm.values().length;

  /** Names a library to load instead of the one in the jar, such as a build with sanitizers. */
  private static final String LIBRARY = "sigsift.kernel.library";

  /** Passes over IFMA, so that one machine can measure both sorts of lanes. */
  private static final boolean ONLY_AVX2 = Boolean.getBoolean("sigsift.kernel.avx2");

  private static final @Nullable String LOAD_FAILURE = load();

  /** The plain C twin, which is slow and only tested. */
  static final Kernel PORTABLE = new Kernel(0, "plain C");

  static final Kernel AVX2 = new Kernel(1, "AVX2");
  static final Kernel IFMA = new Kernel(2, "AVX-512 IFMA");

  private final int build;
  private final String name;
  private boolean checked;
  private @Nullable String failure;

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

  /** With AVX2, fewer checks than this are done sooner by Conscrypt. */
  int smallestBatch() {
    return equals(AVX2) ? 2 : 1;
  }

  /**
   * The checks that a key must have had before it gets a table: by then they have cost more than
   * one.
   */
  static int hotAfter(KernelAlgorithm algorithm) {
    return algorithm.compareTo(KernelAlgorithm.RSA2048) >= 0 ? 4 : 16;
  }

  int lanes() {
    return lanes(number(KernelAlgorithm.P256));
  }

  /**
   * Starts the kernel on the first call. Returns why it cannot be used; nothing else may be called
   * then.
   */
  public synchronized @Nullable String failure() {
    if (!checked) {
      if (LOAD_FAILURE != null) {
        failure = LOAD_FAILURE;
      } else if (!runsHere(build)) {
        failure = "this processor has no " + name;
      } else if (!Stream.of(KernelAlgorithm.values())
          .allMatch(algorithm -> start(number(algorithm)))) {
        failure = "there is no memory for its tables";
      } else if (!KnownAnswers.areGivenBy(this)) {
        failure = "it fails its known-answer test";
      }
      checked = true;
    }
    return failure;
  }

  long tableBytes(KernelAlgorithm algorithm) {
    return tableBytes(number(algorithm));
  }

  /**
   * A key's table, which must be given to {@link #release} once; 0 if the kernel does not take the
   * key.
   */
  long prepare(KernelAlgorithm algorithm, VerificationKey key) {
    byte[] encoded = algorithm.encodeKey(key);
    return encoded == null ? 0 : prepare(number(algorithm), encoded);
  }

  /** Every table must have been prepared for this algorithm, and not yet be released. */
  void verify(
      KernelAlgorithm algorithm, long[] tables, byte[] jobs, int count, boolean[] accepted) {
    if (!verify(number(algorithm), tables, jobs, count, accepted)) {
      Arrays.fill(accepted, false);
    }
  }

  void probe(KernelAlgorithm algorithm, int operation, long[] first, long[] second) {
    probe(number(algorithm), operation, first, second);
  }

  private int number(KernelAlgorithm algorithm) {
    return build * ALGORITHMS + algorithm.ordinal();
  }

  private static @Nullable String load() {
    String platform = System.getProperty("os.name") + "-" + System.getProperty("os.arch");
    try (InputStream library = Kernel.class.getResourceAsStream("kernel-" + platform + ".so")) {
      if (System.getProperty(LIBRARY) != null) {
        System.load(System.getProperty(LIBRARY));
      } else if (library == null) {
        return "this build has no kernel for " + platform + "; it needs Linux and a C compiler";
      } else {
        Path file = Files.createTempFile("sigsift", ".so");
        try {
          Files.write(file, library.readAllBytes());
          System.load(file.toAbsolutePath().toString());
        } finally {
          Files.delete(file);
        }
      }
      return null;
    } catch (IOException | LinkageError e) {
      return "its library does not load (" + e.getMessage() + ")";
    }
  }

  static native void release(long table);

  private static native boolean runsHere(int build);

  private static native int lanes(int algorithm);

  private static native boolean start(int algorithm);

  private static native long tableBytes(int algorithm);

  private static native long prepare(int algorithm, byte[] key);

  private static native boolean verify(
      int algorithm, long[] tables, byte[] jobs, int count, boolean[] accepted);

  private static native void probe(int algorithm, int operation, long[] first, long[] second);
}
