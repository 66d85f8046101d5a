package io.sigsift.cli.start;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.zip.ZipOutputStream;

/**
 * Unpacks this processor's native libraries into a folder, where the launcher has them loaded from.
 *
 * <p>Conscrypt unpacks its own at every start for as long as it finds one in a jar. So the folder
 * also gets a copy of its jar without them, and links to the other jars.
 */
public final class Unpacking {
  private static final String CONSCRYPT_LIBRARIES = "META-INF/native/";

  private Unpacking() {}

  /** The arguments are the folder of the installed jars, and the one to fill. */
  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[1]);
    try (DirectoryStream<Path> jars = Files.newDirectoryStream(Path.of(args[0]), "*.jar")) {
      for (Path jar : jars) {
        Path here = folder.resolve(jar.getFileName());
        if (jar.endsWith("sigsift.jar")) {
          // The JVM would follow a link, and look for the other jars at its far end.
          Files.copy(jar, here);
        } else if (!unpackLibraries(jar, folder)) {
          Files.createSymbolicLink(here, jar.toAbsolutePath());
        }
      }
    }
    Rehearsal.prepare(folder);
  }

  /** Says whether the folder now has a copy of the jar, to use in its place. */
  private static boolean unpackLibraries(Path library, Path folder) throws IOException {
    String architecture = System.getProperty("os.arch");
    boolean conscrypt = false;
    try (JarFile jar = new JarFile(library.toFile())) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        String name = entry.getName();
        String file = name.substring(name.lastIndexOf('/') + 1);
        boolean ofConscrypt = name.startsWith(CONSCRYPT_LIBRARIES) && file.contains("conscrypt");
        boolean ofZstd = name.startsWith("linux/" + architecture + "/libzstd");
        conscrypt |= ofConscrypt;
        if ((ofConscrypt && file.endsWith(conscryptsEnding(architecture)))
            || ofZstd
            || name.startsWith("io/sigsift/crypto/simd/kernel-")) {
          try (InputStream in = jar.getInputStream(entry)) {
            Files.copy(in, folder.resolve(file));
          }
        }
      }
      if (conscrypt) {
        copyClasses(jar, folder.resolve(library.getFileName()));
      }
    }
    return conscrypt;
  }

  private static String conscryptsEnding(String architecture) {
    String processor = architecture.replace("amd64", "x86_64").replace("aarch64", "aarch_64");
    return System.mapLibraryName("-" + processor).substring("lib".length());
  }

  private static void copyClasses(JarFile jar, Path to) throws IOException {
    try (ZipOutputStream out =
        new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(to)))) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        String name = entry.getName();
        if (!name.startsWith(CONSCRYPT_LIBRARIES)) {
          out.putNextEntry(new JarEntry(name));
          try (InputStream in = jar.getInputStream(entry)) {
            in.transferTo(out);
          }
        }
      }
    }
  }
}
