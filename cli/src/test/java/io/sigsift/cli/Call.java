package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.cli.terminal.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** One run of the command, in this process. */
public record Call(int status, String out, String err) {
  static final String ROOT = "../datasets/samples/ndn-testbed/root.ndncert";
  static final String TESTBED = "../datasets/samples/ndn-testbed/testbed.pcap";

  public static Call of(Object... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Main.run(
            new Terminal(out, err, false),
            Stream.of(arguments).map(Object::toString).toArray(String[]::new));
    return new Call(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** The command as a process of its own. */
  static ProcessBuilder process(List<String> javaOptions, Object... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path")));
    command.addAll(javaOptions);
    command.add(Main.class.getName());
    Stream.of(arguments).forEach(argument -> command.add(argument.toString()));
    return new ProcessBuilder(command);
  }

  static Call finish(Process process) throws IOException, InterruptedException {
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
    return new Call(process.waitFor(), out, err);
  }
}
