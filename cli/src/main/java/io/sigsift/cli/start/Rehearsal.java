package io.sigsift.cli.start;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.Verifier;
import io.sigsift.cli.Main;
import io.sigsift.cli.terminal.Terminal;
import io.sigsift.datasets.CaptureWriter;
import io.sigsift.datasets.Generator;
import io.sigsift.datasets.Share;
import io.sigsift.datasets.Workload;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Verifies a little of everything, so that the JVM can archive the classes that real runs need. It
 * fails if the unpacked libraries do not load, as on a disk that forbids running programs.
 */
public final class Rehearsal {
  private static final List<String> MIXES =
      List.of(
          "ndn:p256,ndn:ed25519,ndn:rsa2048,ndn:hmac,ndn:digest,interest:p256,ccnx:p256=4",
          "dsse:p256");

  private Rehearsal() {}

  /**
   * Writes the workloads. A process of its own does that, to keep its classes out of the archive.
   */
  static void prepare(Path folder) throws IOException {
    for (int i = 0; i < MIXES.size(); i++) {
      Workload workload = new Workload();
      workload.mix = Share.parse(MIXES.get(i));
      workload.packets = 200;
      workload.size = 100;
      workload.keys = 1;
      workload.treeSize = 4;
      workload.faults = 0.1;
      workload.container =
          workload.isEnvelopes() ? CaptureWriter.Container.RAW : CaptureWriter.Container.PCAPNG;
      List<String> arguments = new Generator(workload, scene(folder, i)).generate();
      Files.write(scene(folder, i).resolve("arguments"), arguments);
    }
    Files.writeString(scene(folder, 0).resolve("engines"), engines());
  }

  /** The one argument is the folder that {@link Unpacking} filled. */
  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]);
    if (!engines().equals(Files.readString(scene(folder, 0).resolve("engines")))) {
      throw new IOException("the libraries in " + folder + " do not load");
    }
    for (int i = 0; i < MIXES.size(); i++) {
      Path scene = scene(folder, i);
      verify(scene, "--engine", "simd");
      verify(scene, "--format", "jsonl", "--report", scene.resolve("report.html").toString());
      verify(scene, "--format=csv");
      Path config =
          Files.writeString(
              scene.resolve("site.toml"),
              "accept = [\"digest=/*/ping\"] # A comment.\nthreads = 2\n");
      verify(scene, "--config", config.toString());
    }
  }

  private static String engines() throws IOException {
    return Verifier.builder().build().engine() + Verifier.builder().engine("simd").build().engine();
  }

  private static Path scene(Path folder, int number) {
    return folder.resolve("rehearsal").resolve(Integer.toString(number));
  }

  private static void verify(Path scene, String... options) throws IOException {
    List<String> call = new ArrayList<>(List.of("verify"));
    call.addAll(List.of(options));
    call.addAll(Files.readAllLines(scene.resolve("arguments")));
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    Terminal terminal = new Terminal(OutputStream.nullOutputStream(), errors, false);
    // The workloads have planted faults.
    if (Main.run(terminal, call.toArray(new String[0])) != 1) {
      throw new IOException("the rehearsal went wrong: " + errors.toString(UTF_8));
    }
  }
}
