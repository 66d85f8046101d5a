package io.sigsift.crypto.check;

import java.time.Duration;
import java.util.OptionalLong;

/** Verifies public-key signatures. An engine is shared; each thread opens its own session. */
public interface Engine {
  /** The name in summaries, which starts with the one that {@code --engine} takes. */
  String name();

  /** For an engine with a kernel of its own, the checks that it has decided so far. */
  default OptionalLong decidedByKernel() {
    return OptionalLong.empty();
  }

  /** For another engine, about how much processor time the kernel would have saved so far. */
  default Duration kernelWouldSave() {
    return Duration.ZERO;
  }

  /** State for one thread. */
  Session newSession();

  /** One thread's use of an engine. */
  interface Session {
    /**
     * Sets the outcome of the first {@code count} checks. Each has its digest filled in and has
     * passed {@link SignatureEncoding#isStrict}.
     */
    void verify(SignatureCheck[] checks, int count);

    /** Its quickest way to hash many messages. */
    default Digests digests() {
      return new Hasher();
    }
  }
}
