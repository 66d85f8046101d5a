package io.sigsift.spark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;

/** One version of Spark as it is shipped, with nothing of sigsift's. */
final class SparkHome {
  private static final String PACKAGE = "io/sigsift/spark/";

  private final Path home;

  /** Has Maven fetch it on first use. */
  SparkHome(String version) throws IOException, InterruptedException {
    home = Path.of("target", "spark-" + version).toAbsolutePath();
    if (!Files.exists(home.resolve("RELEASE"))) {
      List<String> command = new ArrayList<>();
      String maven = System.getProperty("maven.home");
      command.add(maven == null ? "mvn" : Path.of(maven, "bin", "mvn").toString());
      command.addAll(List.of("-B", "-q", "-f", "home", "-Dspark.version=" + version));
      String repository = System.getProperty("maven.repo.local");
      if (repository != null) {
        command.add("-Dmaven.repo.local=" + repository);
      }
      Path log = Files.createDirectories(home).resolve("maven.log");
      run(new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()), log);
      Files.writeString(home.resolve("RELEASE"), "Spark " + version);
    }
  }

  /** Spark's log of the last submission. */
  Path log() {
    return home.resolve("submit.log");
  }

  /**
   * Runs a class of the tests as a user's driver, beside the job's jar. Only its output is shown.
   */
  void submit(Class<?> driver, String master, List<String> settings, List<String> arguments)
      throws IOException, InterruptedException {
    deleteWorkOfEarlierExecutors();
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-cp", home + "/jars/*", "org.apache.spark.launcher.Main"));
    command.addAll(List.of("org.apache.spark.deploy.SparkSubmit", "--master", master));
    command.addAll(List.of("--conf", "spark.ui.enabled=false"));
    settings.forEach(setting -> command.addAll(List.of("--conf", setting)));
    command.addAll(List.of("--jars", System.getProperty("spark.job")));
    command.addAll(List.of("--class", driver.getName(), jarOf(driver).toString()));
    command.addAll(arguments);
    // As in bin/spark-class, the launcher prints a zero byte, a line end, and then the real
    // command.
    Path printed = home.resolve("command");
    run(inHome(command).redirectOutput(printed.toFile()), log());
    List<String> launch = List.of(Files.readString(printed).split("\n", 2)[1].split("\0"));
    run(inHome(launch), log());
  }

  /** Each has left a copy of the job's jar. */
  private void deleteWorkOfEarlierExecutors() throws IOException {
    try (Stream<Path> all = Files.walk(Files.createDirectories(home.resolve("work")))) {
      for (Path file : all.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  private ProcessBuilder inHome(List<String> command) {
    ProcessBuilder builder = new ProcessBuilder(command).redirectError(log().toFile());
    builder
        .environment()
        .putAll(
            Map.of(
                "SPARK_HOME", home.toString(),
                "SPARK_SCALA_VERSION", "2.13",
                "SPARK_LOCAL_IP", "127.0.0.1",
                "SPARK_LOCAL_HOSTNAME", "localhost",
                "LC_ALL", "C.UTF-8"));
    return builder;
  }

  private Path jarOf(Class<?> driver) throws IOException {
    Path jar = home.resolve("driver.jar");
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar));
        Stream<Path> classes = Files.list(Path.of("target/test-classes", PACKAGE))) {
      for (Path file : classes.toList()) {
        if (file.getFileName().toString().startsWith(driver.getSimpleName())) {
          out.putNextEntry(new JarEntry(PACKAGE + file.getFileName()));
          Files.copy(file, out);
        }
      }
    }
    return jar;
  }

  private static void run(ProcessBuilder builder, Path log)
      throws IOException, InterruptedException {
    Process process = builder.start();
    try {
      process.getInputStream().transferTo(System.out);
      if (process.waitFor() != 0) {
        throw new IOException("exit status " + process.exitValue() + "; see " + log);
      }
    } finally {
      process.descendants().forEach(ProcessHandle::destroy);
      process.destroy();
    }
  }
}
