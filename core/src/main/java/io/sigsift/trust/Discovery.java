package io.sigsift.trust;

/** Adds the keys of the input to the key rings, no further than someone needs. */
public interface Discovery {

  /** Reads the start of the input, or all of it, and says whether every key is now known. */
  boolean advance(boolean toTheEnd);
}
