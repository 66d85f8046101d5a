package io.sigsift.cli.command;

import io.sigsift.offload.service.SocketAccess;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Who may connect to a Unix socket that a service listens on. */
final class SocketOptions {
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

  SocketAccess access() {
    return new SocketAccess(socketMode, socketGroup);
  }

  /** Checked as it is read, so that an error in a configuration has its line. */
  static final class Mode implements CommandLine.ITypeConverter<String> {
    @Override
    public String convert(String text) {
      return Values.converted(text, mode -> new SocketAccess(mode, null).mode());
    }
  }
}
