package io.sigsift.offload.service;

import io.netty.channel.socket.SocketProtocolFamily;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Where to listen or connect.
 *
 * @param scheme {@code unix}, {@code tcp} or {@code udp}
 * @param socket the path, or the host and port
 */
public record Address(String scheme, SocketAddress socket) {
  private static final Pattern HOST_AND_PORT =
      Pattern.compile("(?:\\[([^]]+)]|([^:/\\[]+)):(\\d{1,5})");

  /**
   * Reads {@code unix:PATH} or {@code SCHEME://HOST:PORT}; throws IllegalArgumentException with the
   * cause.
   */
  public static Address parse(String text, String... schemes) {
    for (String scheme : schemes) {
      if (scheme.equals("unix") && text.startsWith("unix:") && text.length() > "unix:".length()) {
        return new Address(
            scheme,
            UnixDomainSocketAddress.of(text.substring("unix:".length()).replaceFirst("^///", "/")));
      } else if (text.startsWith(scheme + "://")) {
        return new Address(scheme, hostAndPort(text.substring(scheme.length() + "://".length())));
      }
    }
    throw new IllegalArgumentException(
        "'"
            + text
            + "' is not "
            + Stream.of(schemes)
                .map(scheme -> scheme.equals("unix") ? "unix:PATH" : scheme + "://HOST:PORT")
                .collect(Collectors.joining(" or ")));
  }

  /** The host is never left out, so that nothing listens everywhere by accident. */
  public static InetSocketAddress hostAndPort(String text) {
    Matcher parts = HOST_AND_PORT.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException("'" + text + "' is not HOST:PORT");
    }
    InetSocketAddress address =
        new InetSocketAddress(
            Objects.requireNonNullElse(parts.group(1), parts.group(2)),
            Integer.parseInt(parts.group(3)));
    if (address.isUnresolved()) {
      throw new IllegalArgumentException("the host '" + address.getHostString() + "' is unknown");
    }
    return address;
  }

  public boolean isDatagram() {
    return scheme.equals("udp");
  }

  public boolean isUnix() {
    return scheme.equals("unix");
  }

  /** For TCP and UDP. */
  public InetSocketAddress inet() {
    return (InetSocketAddress) socket;
  }

  /** The family to open a socket in, so that an IPv4 address never also takes IPv6. */
  public SocketProtocolFamily family() {
    return socket instanceof InetSocketAddress inet && inet.getAddress() instanceof Inet6Address
        ? SocketProtocolFamily.INET6
        : SocketProtocolFamily.INET;
  }

  @Override
  public String toString() {
    if (socket instanceof InetSocketAddress inet) {
      String host = inet.getAddress().getHostAddress();
      return scheme + "://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + inet.getPort();
    }
    return scheme + ":" + socket;
  }
}
