package io.sigsift.ccnx1.reach;

import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.trust.Handles;
import org.jspecify.annotations.Nullable;

/**
 * A signed manifest, as far as trust asks about it. Whether it is trusted is asked anew for each
 * object, since links may have rules of their own and a reload changes them.
 */
public final class Root {
  private final VerificationKey key;
  private final Bytes fingerprint;
  private final String label;
  private final byte @Nullable [] name;

  /** The key is the one under which its signature matched. */
  public Root(VerificationKey key, byte @Nullable [] name) {
    this.key = key;
    this.fingerprint = Bytes.wrap(key.fingerprint());
    this.label = Handles.print(key);
    this.name = name;
  }

  public VerificationKey key() {
    return key;
  }

  public Bytes fingerprint() {
    return fingerprint;
  }

  /** The key as records show it. */
  public String label() {
    return label;
  }

  /** Its encoded segments; null if it has no Name. */
  public byte @Nullable [] name() {
    return name;
  }
}
