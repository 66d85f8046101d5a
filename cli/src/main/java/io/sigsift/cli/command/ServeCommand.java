package io.sigsift.cli.command;

import static java.util.Objects.requireNonNull;

import io.sigsift.cli.terminal.Terminal;
import io.sigsift.offload.serve.SocketAccess;
import io.sigsift.offload.serve.VerdictService;
import io.sigsift.offload.service.Address;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sigsift serve}. */
@Command(
    name = "serve",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Answers verification requests on a socket. The protocol has no authentication.",
    footer = {
      "%nExample:",
      "  sigsift serve --listen unix:sigsift.sock --trust root.ndncert",
      "%nSIGHUP reads the configuration, keys and policies again.%nSIGTERM answers what was"
          + " accepted, then exits."
    })
public final class ServeCommand implements Callable<Integer> {
  private static final int LARGEST_REQUEST = 15 << 20;

  @Option(
      names = "--listen",
      paramLabel = "unix:PATH|tcp://HOST:PORT",
      required = true,
      converter = Values.ServeAddress.class,
      description = "Where to listen.")
  @Nullable Address listen;

  @Option(
      names = "--socket-mode",
      paramLabel = "MODE",
      converter = Mode.class,
      description = "The mode of a Unix socket, in octal. Default: 600.")
  String socketMode = SocketAccess.OWNER_ONLY.mode();

  @Option(
      names = "--socket-group",
      paramLabel = "GROUP",
      description = "The group of a Unix socket. With mode 660, its members can connect.")
  @Nullable String socketGroup;

  @Option(
      names = "--max-request",
      paramLabel = "BYTES",
      description = "A longer request ends its connection. Default: 1048576.")
  int maxRequestBytes = VerdictService.DEFAULT_REQUEST_BYTES;

  @Mixin final ServiceOptions options;

  private final Terminal terminal;

  public ServeCommand(Terminal terminal, ConfigFiles configs) {
    this.options = new ServiceOptions(configs);
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    Address address = requireNonNull(listen);
    if (maxRequestBytes < 1 || maxRequestBytes > LARGEST_REQUEST) {
      throw new IllegalArgumentException("--max-request must be from 1 to " + LARGEST_REQUEST);
    }
    SocketAccess access = new SocketAccess(socketMode, socketGroup);
    if (!address.scheme().equals("unix") && !access.equals(SocketAccess.OWNER_ONLY)) {
      throw new IllegalArgumentException(
          "--socket-mode and --socket-group protect only a Unix socket");
    }
    return options.run(
        terminal, new VerdictService(options.load(terminal), maxRequestBytes, access), address);
  }

  /** Checked as it is read, so that an error in a configuration has its line. */
  static final class Mode implements CommandLine.ITypeConverter<String> {
    @Override
    public String convert(String text) {
      return Values.converted(text, mode -> new SocketAccess(mode, null).mode());
    }
  }
}
