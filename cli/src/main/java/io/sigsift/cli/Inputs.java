package io.sigsift.cli;

import io.sigsift.capture.Input;
import io.sigsift.pipeline.InputRun;
import io.sigsift.pipeline.RecordSink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Parameters;

/** The inputs of a command. */
final class Inputs {
  @Parameters(
      paramLabel = "INPUT",
      arity = "1..*",
      description =
          "A file, a folder, or - for standard input. Its format is found from its bytes.")
  List<String> arguments = new ArrayList<>();

  List<Input> expand() {
    return arguments.stream().flatMap(argument -> Input.ofArgument(argument).stream()).toList();
  }

  static Progress progress(Terminal terminal, List<Input> inputs, InputRun run) {
    return new Progress(
        terminal,
        () ->
            inputs.stream().mapToLong(Input::size).reduce(0, (a, b) -> a < 0 || b < 0 ? -1 : a + b),
        run::bytesRead,
        "MB",
        1e6);
  }

  /** Runs with a progress bar, and says afterwards what could not be read or checked. */
  static void verify(Terminal terminal, List<Input> inputs, InputRun run, RecordSink sink)
      throws IOException {
    Progress progress = progress(terminal, inputs, run);
    try (progress) {
      run.verify(sink);
    }
    run.coverage().errors().forEach(terminal::error);
    run.coverage().unchecked().forEach(cause -> terminal.warning("unchecked: " + cause));
  }
}
