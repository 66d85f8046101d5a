package io.sigsift.cli.command;

import io.sigsift.ConfigFile;
import io.sigsift.offload.guard.GuardRules;
import io.sigsift.offload.guard.LinkPlan;
import io.sigsift.offload.relay.Side;
import io.sigsift.offload.relay.Spoken;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.Service;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The guard's own options for one link. */
final class LinkOptions {

  @Option(
      names = "--listen",
      paramLabel = "udp|tcp://HOST:PORT|unix:PATH",
      converter = Values.LocalAddress.class,
      description = "Where the local forwarder connects. What it sends goes upstream unchecked.")
  @Nullable Address listen;

  @Option(
      names = "--forwarder",
      paramLabel = "udp|tcp://HOST:PORT|unix:PATH",
      converter = Values.LocalAddress.class,
      description = "Where the local forwarder listens, so that the guard can open the link.")
  @Nullable Address forwarder;

  @Option(
      names = "--upstream",
      paramLabel = "udp|tcp://HOST:PORT",
      converter = Values.GuardAddress.class,
      description =
          "The neighbour whose packets are checked. With port 0, the guard waits for it at --bind.")
  @Nullable Address upstream;

  @Option(
      names = "--bind",
      paramLabel = "udp|tcp://HOST:PORT",
      converter = Values.GuardAddress.class,
      description = "The address that the neighbour sees, and at which it can open the link.")
  @Nullable Address bind;

  @Option(
      names = "--key-wait",
      paramLabel = "DURATION",
      converter = Values.Span.class,
      description = "How long a packet is held while its certificates are fetched. Default: 2s.")
  Duration keyWait = Duration.ofSeconds(2);

  @Option(
      names = "--fetch-rate",
      paramLabel = "N",
      description =
          "The most Interests for certificates in a second, to each side; 0 fetches none. Default:"
              + " 50.")
  int fetchRate = 50;

  @Option(
      names = "--allow-trailer",
      description = "Pass packets with unsigned elements after their signature.")
  boolean allowTrailer;

  @Option(
      names = "--protocol",
      paramLabel = "ndn|ccnx1",
      description =
          "What the forwarder speaks; it gets nothing else. Default: go by what it sends.")
  Spoken.@Nullable Protocol protocol;

  @Option(names = "--monitor", description = "Drop nothing, and only report.")
  boolean monitor;

  @Mixin final SocketOptions socket = new SocketOptions();

  /** The names of these options, as a configuration has them. */
  static Set<String> names() {
    return parser(new LinkOptions()).getCommandSpec().options().stream()
        .map(option -> option.longestName().substring("--".length()))
        .collect(Collectors.toSet());
  }

  /**
   * Reads them out of a configuration's entries and then a call's arguments, and passes over the
   * rest.
   */
  static LinkOptions of(List<ConfigFile.Entry> entries, List<String> args) {
    LinkOptions options = new LinkOptions();
    parser(options)
        .parseArgs(
            ConfiguredCall.of(args, entries, parser(new LinkOptions())).toArray(String[]::new));
    return options;
  }

  boolean hasAddress() {
    return listen != null || forwarder != null || upstream != null || bind != null;
  }

  /** A link with these rules, at another's addresses. */
  LinkPlan plan(String name, LinkOptions addresses) {
    Address here = addresses.listen;
    // Among several links, those options are for the ones with a Unix socket.
    boolean inherited = !name.equals(Service.LIVE) && (here == null || !here.isUnix());
    return new LinkPlan(
        name,
        new Side(here, addresses.forwarder),
        new Side(addresses.bind, addresses.upstream),
        new GuardRules(
            keyWait,
            Math.max(0, fetchRate),
            allowTrailer,
            monitor,
            (inherited ? addresses : this).socket.access(),
            protocol));
  }

  private static CommandLine parser(LinkOptions options) {
    return new CommandLine(options)
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setOverwrittenOptionsAllowed(true)
        .setUnmatchedArgumentsAllowed(true);
  }
}
