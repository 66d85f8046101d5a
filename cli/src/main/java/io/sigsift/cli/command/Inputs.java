package io.sigsift.cli.command;

import io.sigsift.Input;
import io.sigsift.ResultSink;
import io.sigsift.Session;
import io.sigsift.Summary;
import io.sigsift.cli.terminal.ExitStatus;
import io.sigsift.cli.terminal.OutputFile;
import io.sigsift.cli.terminal.Progress;
import io.sigsift.cli.terminal.Terminal;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Parameters;

/** The inputs of a command. Closing it frees the temporary copy of standard input. */
final class Inputs implements Closeable {
  @Parameters(
      paramLabel = "INPUT",
      arity = "1..*",
      description =
          "A file, a folder, or - for standard input. Its format is found from its bytes.")
  List<String> arguments = new ArrayList<>();

  private final List<Input> expanded = new ArrayList<>();

  List<Input> all() {
    if (expanded.isEmpty()) {
      arguments.forEach(argument -> expanded.addAll(Input.ofArgument(argument)));
    }
    return expanded;
  }

  boolean hasFolderOf(Path file) throws IOException {
    for (String argument : arguments) {
      if (new File(argument).isDirectory() && OutputFile.liesIn(file, Path.of(argument))) {
        return true;
      }
    }
    return false;
  }

  /** Options and then these inputs, for another command; empty if they cannot be read again. */
  List<String> again(List<String> options) {
    for (Input input : all()) {
      if (input.path().filter(Files::isRegularFile).isEmpty()) {
        return List.of();
      }
    }
    List<String> words = new ArrayList<>(options);
    if (arguments.stream().anyMatch(argument -> argument.startsWith("-"))) {
      words.add("--");
    }
    words.addAll(arguments);
    return words;
  }

  /** Names each input that failed, or says why there is no record. */
  void complain(Terminal terminal, Summary summary) {
    summary.errors().forEach(terminal::error);
    if (summary.exitStatus() == ExitStatus.ERROR && summary.errors().isEmpty()) {
      terminal.error(
          whyNoRecord(summary, "no NDN packet, CCNx message or DSSE envelope in any input"));
    }
  }

  static String whyNoRecord(Summary summary, String ifNoPacket) {
    return summary.outsideSpan() > 0 ? "no packet is within --since and --until" : ifNoPacket;
  }

  Progress progress(Terminal terminal, Session session) {
    List<Input> inputs = all();
    return new Progress(
        terminal,
        () ->
            inputs.stream()
                .mapToLong(input -> input.size().orElse(-1))
                .reduce(0, (a, b) -> a < 0 || b < 0 ? -1 : a + b),
        () -> session.counters().bytesRead(),
        "MB",
        1e6);
  }

  /** Runs with a progress bar, and says afterwards what could not be read or checked. */
  Summary verify(Terminal terminal, Session session, ResultSink sink) throws IOException {
    Summary summary;
    Progress progress = progress(terminal, session);
    try (progress) {
      summary = session.verify(all(), sink);
    }
    terminal.warnings(summary.warnings());
    summary.errors().forEach(terminal::error);
    summary.unchecked().forEach(cause -> terminal.warning("unchecked: " + cause));
    return summary;
  }

  @Override
  public void close() throws IOException {
    for (Input input : expanded) {
      input.close();
    }
  }
}
