package io.sigsift.crypto.check;

import java.util.OptionalLong;

/** Verifies public-key signatures. An engine is shared; each thread opens its own session. */
public interface Engine {
  /** The name in summaries, which starts with the one that {@code --engine} takes. */
  String name();

  /** For an engine with a kernel of its own, the checks that it has accepted so far. */
  default OptionalLong acceptedByKernel() {
    return OptionalLong.empty();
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
  }
}
