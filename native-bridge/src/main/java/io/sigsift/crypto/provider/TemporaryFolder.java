package io.sigsift.crypto.provider;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;

/** Where native libraries are unpacked, and so the usual reason why one does not load. */
public final class TemporaryFolder {
  private TemporaryFolder() {}

  /** The end of an error message: the cure if no program may run from there, or else nothing. */
  public static String hint() {
    try {
      File probe = File.createTempFile("sigsift", ".so");
      boolean runs = !probe.setExecutable(true) || probe.canExecute();
      Files.delete(probe.toPath());
      return runs ? "" : cure("is mounted noexec");
    } catch (IOException e) {
      return cure("cannot be written");
    }
  }

  private static String cure(String fault) {
    return "; "
        + System.getProperty("java.io.tmpdir")
        + " "
        + fault
        + ", so name another folder with JAVA_OPTS=-Djava.io.tmpdir=DIR";
  }
}
