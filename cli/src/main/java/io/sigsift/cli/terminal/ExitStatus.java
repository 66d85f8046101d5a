package io.sigsift.cli.terminal;

/** The statuses that a command ends with. */
public final class ExitStatus {
  public static final int PASSED = 0;
  public static final int FAILED = 1;

  /** A wrong call, or an input that could not be used. */
  public static final int ERROR = 2;

  private ExitStatus() {}
}
