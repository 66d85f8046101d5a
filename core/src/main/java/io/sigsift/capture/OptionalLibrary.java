package io.sigsift.capture;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.module.FindException;
import java.lang.module.ModuleFinder;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/**
 * A library that users may exclude. The module does not require it, so it is reached by reflection.
 *
 * @param artifact its Maven coordinates, for the error message
 * @param module its module's name
 */
record OptionalLibrary(String artifact, String module) {
  private static final Map<String, ClassLoader> LOADERS = new ConcurrentHashMap<>();

  /** The stream that a public constructor makes of another, and of an int if one is given. */
  InputStream newStream(String className, InputStream in, Integer... number) throws IOException {
    return call(
        () ->
            (InputStream)
                (number.length == 0
                    ? load(className).getConstructor(InputStream.class).newInstance(in)
                    : load(className)
                        .getConstructor(InputStream.class, int.class)
                        .newInstance(in, number[0])));
  }

  void set(InputStream stream, String setter, int value) throws IOException {
    call(() -> stream.getClass().getMethod(setter, int.class).invoke(stream, value));
  }

  LongSupplier getter(InputStream stream, String name) throws IOException {
    Method method = call(() -> stream.getClass().getMethod(name));
    return () -> {
      try {
        return (Long) method.invoke(stream);
      } catch (ReflectiveOperationException e) {
        throw new LinkageError(artifact + " has changed", e);
      }
    };
  }

  /** zstd's native code is unpacked into the temporary folder. */
  static String whyNotLoaded() {
    return "its library does not load here; if "
        + System.getProperty("java.io.tmpdir")
        + " is mounted noexec, name another folder with JAVA_OPTS=-Djava.io.tmpdir=DIR";
  }

  private interface Reflective<T> {
    T run() throws ReflectiveOperationException;
  }

  private <T> T call(Reflective<T> action) throws IOException {
    try {
      return action.run();
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof IOException damaged
          ? damaged
          : new IOException(
              e.getCause() instanceof Exception other ? Failures.describe(other) : whyNotLoaded(),
              e);
    } catch (ReflectiveOperationException | FindException e) {
      throw new IOException("this program was built without " + artifact, e);
    }
  }

  private Class<?> load(String className) throws ClassNotFoundException {
    try {
      return Class.forName(className);
    } catch (ClassNotFoundException e) {
      String modulePath = System.getProperty("jdk.module.path");
      if (modulePath == null) {
        throw e;
      }
      return Class.forName(
          className, true, LOADERS.computeIfAbsent(module, first -> loaderOn(modulePath)));
    }
  }

  /**
   * Java ignores a module on the module path that nobody requires, so it gets a layer of its own.
   */
  private ClassLoader loaderOn(String modulePath) {
    ModuleFinder finder =
        ModuleFinder.of(
            Stream.of(modulePath.split(File.pathSeparator)).map(Path::of).toArray(Path[]::new));
    ModuleLayer boot = ModuleLayer.boot();
    return boot.defineModulesWithOneLoader(
            boot.configuration().resolve(ModuleFinder.of(), finder, Set.of(module)),
            ClassLoader.getSystemClassLoader())
        .findLoader(module);
  }
}
