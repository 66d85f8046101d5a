package io.sigsift.ndn.policy;

import io.sigsift.ndn.regex.PrintedName;
import io.sigsift.wire.Name;

/** What a checker of a validator configuration asks of a key locator. */
interface LocatorTest {
  /** What a test says. */
  enum Answer {
    PASSES,
    FAILS,
    /** ndn-cxx throws here, so no later checker is tried. */
    ABORTS;

    static Answer of(boolean passes) {
      return passes ? PASSES : FAILS;
    }
  }

  Answer of(PrintedName packet, Name locator);
}
