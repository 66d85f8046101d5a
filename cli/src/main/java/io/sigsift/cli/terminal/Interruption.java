package io.sigsift.cli.terminal;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Lets Ctrl-C or SIGTERM end a command in order, with its summary and its own exit status. */
public final class Interruption implements AutoCloseable {
  private static final long PATIENCE_SECONDS = 10;
  private static final CompletableFuture<Integer> STATUS = new CompletableFuture<>();

  private final Thread hook;

  /** Until this is closed, a signal calls {@code stop}, which must make the command return soon. */
  public Interruption(Runnable stop) {
    hook =
        new Thread(
            () -> {
              stop.run();
              Integer status =
                  STATUS.completeOnTimeout(-1, PATIENCE_SECONDS, TimeUnit.SECONDS).join();
              if (status >= 0) {
                Runtime.getRuntime().halt(status);
              }
            },
            "sigsift-stop");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Ends the process, also when a signal has already begun to. */
  public static void exit(int status) {
    STATUS.complete(status);
    System.exit(status);
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException e) {
      // The hook is running, and waits for the status.
    }
  }
}
