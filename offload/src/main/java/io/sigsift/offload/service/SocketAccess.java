package io.sigsift.offload.service;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.UserPrincipalNotFoundException;
import org.jspecify.annotations.Nullable;

/**
 * Who may connect to a Unix socket.
 *
 * @param mode three octal digits, as for chmod
 * @param group a name or number; null for the process's own
 */
public record SocketAccess(String mode, @Nullable String group) {
  public static final SocketAccess OWNER_ONLY = new SocketAccess("600", null);

  /**
   * The owner's digit is checked too, so that a mode which was turned into decimal is never taken
   * for another.
   */
  public SocketAccess {
    if (!mode.matches("0?[67][0-7]{2}")) {
      throw new IllegalArgumentException(
          "'" + mode + "' is not a mode such as 660, under which the owner may read and write");
    }
  }

  void applyTo(Path socket) throws IOException {
    if (group != null) {
      try {
        Files.getFileAttributeView(socket, PosixFileAttributeView.class)
            .setGroup(
                socket
                    .getFileSystem()
                    .getUserPrincipalLookupService()
                    .lookupPrincipalByGroupName(group));
      } catch (UserPrincipalNotFoundException e) {
        throw new IOException("there is no group '" + group + "'", e);
      }
    }
    Files.setAttribute(socket, "unix:mode", Integer.parseInt(mode, 8));
  }
}
