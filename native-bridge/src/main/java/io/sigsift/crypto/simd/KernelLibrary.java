package io.sigsift.crypto.simd;

import io.sigsift.crypto.provider.TemporaryFolder;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Finds and loads the kernel's shared library. */
final class KernelLibrary {
  /** Names a library to load instead of the one in the jar, such as a build with sanitizers. */
  private static final String LIBRARY = "sigsift.kernel.library";

  /**
   * Names a folder into which it may have been unpacked. Else each process unpacks its own copy.
   */
  private static final String FOLDER = "sigsift.native";

  private KernelLibrary() {}

  /** Returns why it does not load, or null. */
  static @Nullable String load() {
    String platform = System.getProperty("os.name") + "-" + System.getProperty("os.arch");
    String name = "kernel-" + platform + ".so";
    String given = System.getProperty(LIBRARY);
    String folder = System.getProperty(FOLDER);
    try {
      if (given != null || (folder != null && new File(folder, name).isFile())) {
        System.load(given != null ? given : new File(folder, name).getAbsolutePath());
        return null;
      }
      try (InputStream library = KernelLibrary.class.getResourceAsStream(name)) {
        if (library == null) {
          return "this build has no kernel for " + platform + "; it needs Linux and a C compiler";
        }
        loadCopyOf(library);
        return null;
      }
    } catch (IOException | LinkageError e) {
      return "its library does not load (" + e.getMessage() + ")" + TemporaryFolder.hint();
    }
  }

  private static void loadCopyOf(InputStream library) throws IOException {
    Path file = Files.createTempFile("sigsift", ".so");
    try {
      Files.write(file, library.readAllBytes());
      System.load(file.toAbsolutePath().toString());
    } finally {
      Files.delete(file);
    }
  }
}
