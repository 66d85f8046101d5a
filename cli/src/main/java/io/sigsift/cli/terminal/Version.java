package io.sigsift.cli.terminal;

import java.util.Objects;

/** This release. */
public final class Version {
  private Version() {}

  public static String number() {
    return Objects.requireNonNullElse(
        Version.class.getPackage().getImplementationVersion(), "(unpackaged)");
  }
}
