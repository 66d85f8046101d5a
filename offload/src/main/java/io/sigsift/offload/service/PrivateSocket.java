package io.sigsift.offload.service;

import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.ConnectException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A Unix socket that nobody could connect to before it had its mode, and the identity of its file.
 */
public record PrivateSocket(Channel channel, Path path, @Nullable Object fileKey) {
  /**
   * Binds inside a private folder and then moves the socket out, since binding cannot set a mode.
   * Only the loop may call it.
   *
   * @param replace whether a socket that is in use gives way, with no moment at which there is none
   */
  public static PrivateSocket listen(
      EventLoop loop, Path path, SocketAccess access, boolean replace, Consumer<Channel> accepted)
      throws IOException {
    try {
      if (!replace) {
        removeIfStale(path);
      }
      Path folder =
          path.resolveSibling(
              ".s" + Integer.toString(new SecureRandom().nextInt(1 << 20), Character.MAX_RADIX));
      Path inside =
          Files.createDirectory(
                  folder,
                  PosixFilePermissions.asFileAttribute(
                      PosixFilePermissions.fromString("rwx------")))
              .resolve("s");
      try {
        Channel channel =
            Listeners.ofStreams(
                loop, new Address("unix", UnixDomainSocketAddress.of(inside)), accepted);
        access.applyTo(inside);
        PrivateSocket made = new PrivateSocket(channel, path, fileKeyOf(inside));
        if (replace) {
          Files.move(inside, path, StandardCopyOption.ATOMIC_MOVE);
        } else {
          Files.move(inside, path);
        }
        return made;
      } finally {
        Files.deleteIfExists(inside);
        Files.delete(folder);
      }
    } catch (IOException | UnsupportedOperationException e) {
      throw Listeners.cannotListen(new Address("unix", UnixDomainSocketAddress.of(path)), e);
    }
  }

  /** Whether another file has taken its place. */
  public boolean isReplaced() {
    try {
      return !Objects.equals(fileKey, fileKeyOf(path));
    } catch (IOException gone) {
      return false;
    }
  }

  /** A successor may have put its own socket there. */
  public void removeIfOwn() {
    try {
      if (Objects.equals(fileKey, fileKeyOf(path))) {
        Files.delete(path);
      }
    } catch (IOException e) {
      // It is gone, or the next start finds it stale.
    }
  }

  private static @Nullable Object fileKeyOf(Path file) throws IOException {
    return Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
        .fileKey();
  }

  private static void removeIfStale(Path path) throws IOException {
    if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    if (((Integer) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS) & 0170000)
        != 0140000) {
      throw new FileSystemException(path.toString(), null, "a file that is no socket is there");
    }
    try {
      SocketChannel.open(UnixDomainSocketAddress.of(path)).close();
    } catch (ConnectException nobodyListens) {
      Files.delete(path);
      return;
    }
    throw new FileSystemException(path.toString(), null, "something listens there already");
  }
}
