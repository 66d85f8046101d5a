package io.sigsift.cli.command;

import static java.util.Objects.requireNonNull;

import io.sigsift.Session;
import io.sigsift.cli.terminal.Terminal;
import io.sigsift.offload.serve.Predecessor;
import io.sigsift.offload.serve.VerdictService;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.SocketAccess;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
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

  @Mixin final SocketOptions socket = new SocketOptions();

  @Option(
      names = "--take-over",
      description =
          "Replace the service that listens on this Unix socket now. It answers what it was sent,"
              + " and exits.")
  boolean takeOver;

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
    SocketAccess access = socket.access();
    if (!address.isUnix() && !access.equals(SocketAccess.OWNER_ONLY)) {
      throw new IllegalArgumentException(
          "--socket-mode and --socket-group protect only a Unix socket");
    }
    if (takeOver && !address.isUnix()) {
      throw new IllegalArgumentException("--take-over needs a Unix socket");
    }
    VerdictService service = new VerdictService(options.load(terminal), maxRequestBytes, access);
    return options.run(
        terminal,
        service,
        () ->
            List.of(
                "listening on "
                    + (takeOver ? takeOver(service, address) : listen(service, address))),
        files -> service.reload(options.load(terminal, files, List.of())),
        Set.of());
  }

  private Address listen(VerdictService service, Address address) throws IOException {
    options.takeReplayState(service);
    return service.listen(address);
  }

  private Address takeOver(VerdictService service, Address address) throws IOException {
    if (options.replayState != null) {
      Session.checkReplayState(options.replayState);
    }
    try (Predecessor predecessor = service.takeOver(address)) {
      options.hasTakenOver = predecessor.isThere();
      if (!predecessor.awaitEnd()) {
        terminal.warning("the service that was replaced has not ended; stop it");
      }
    }
    service.session.takeOver();
    options.takeReplayState(service);
    service.resume();
    return address;
  }
}
