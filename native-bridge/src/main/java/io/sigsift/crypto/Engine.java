package io.sigsift.crypto;

/** Verifies public-key signatures. An engine is shared; each thread opens its own session. */
public interface Engine {
  /** The name that {@code --engine} takes. */
  String name();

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
