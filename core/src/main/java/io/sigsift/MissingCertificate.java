package io.sigsift;

import io.sigsift.wire.Name;

/** An NDN certificate to fetch, by an Interest for this name with CanBePrefix. Immutable. */
public final class MissingCertificate {
  private final Name name;

  MissingCertificate(Name name) {
    this.name = name;
  }

  /** Returns the key locator that names it, as a URI. */
  public String name() {
    return name.toString();
  }

  /**
   * Returns the value of its Name element. Unlike the URI, this keeps the width of every number.
   */
  public byte[] encodedName() {
    return name.encoded().clone();
  }

  @Override
  public String toString() {
    return name();
  }
}
