package io.sigsift.jmh;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code sigsift verify} through the launcher, as a user makes it.
 *
 * @param arguments what follows {@code verify}
 * @param piped a file that {@code cat} writes to its standard input
 * @param verdicts what the summary must count, so that a run which went wrong is not timed; null if
 *     any will do
 */
record NewProcess(List<String> arguments, @Nullable Path piped, @Nullable String verdicts) {
  static final String LAUNCHER =
      System.getProperty("sigsift.bench.launcher", Bench.HOME.resolve("../sigsift").toString());
  private static final long POLL_MILLIS = 10;

  /** Returns the nanoseconds that it takes. */
  long run() throws IOException, InterruptedException {
    long started = System.nanoTime();
    finish(start());
    return System.nanoTime() - started;
  }

  /** Returns the most memory that it had, in megabytes, as Linux counts it. */
  double peakMegabytes() throws IOException, InterruptedException {
    Process process = start();
    double peak = 0;
    do {
      peak = Math.max(peak, megabytes(process, "VmHWM:"));
    } while (!process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS));
    finish(process);
    return peak;
  }

  private Process start() throws IOException {
    List<ProcessBuilder> pipeline = new ArrayList<>();
    if (piped != null) {
      pipeline.add(new ProcessBuilder("cat", piped.toString()));
    }
    pipeline.add(
        new ProcessBuilder(
                Stream.concat(Stream.of(LAUNCHER, "verify", "--allow-unsigned"), arguments.stream())
                    .toList())
            .redirectErrorStream(true));
    return ProcessBuilder.startPipeline(pipeline).get(pipeline.size() - 1);
  }

  private void finish(Process process) throws IOException, InterruptedException {
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() > 1 || (verdicts != null && !output.contains(": " + verdicts + "\n"))) {
      throw new IllegalStateException("expected " + verdicts + ", but got:\n" + output);
    }
  }

  /** One line of what Linux says of a process's memory; 0 once that has ended. */
  static double megabytes(Process process, String field) {
    Path status = Path.of("/proc", Long.toString(process.pid()), "status");
    try {
      return Files.readAllLines(status).stream()
          .filter(line -> line.startsWith(field))
          .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) * 1024 / 1e6)
          .sum();
    } catch (IOException ended) {
      return 0;
    }
  }
}
