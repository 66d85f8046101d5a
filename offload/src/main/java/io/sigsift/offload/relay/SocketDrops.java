package io.sigsift.offload.relay;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Counts the datagrams that Linux dropped because one of this process's UDP sockets was full. They
 * never reach the guard, so only /proc knows of them. Any thread may use it.
 */
public final class SocketDrops {
  private static final int INODE_COLUMN = 9;

  private Map<String, Long> bySocket = Map.of();
  private long total;

  /** The count so far; 0 on other systems. */
  public synchronized long count() {
    try {
      Map<String, Long> now = read();
      now.forEach(
          (socket, drops) -> total += Math.max(0, drops - bySocket.getOrDefault(socket, 0L)));
      bySocket = now;
    } catch (IOException noProc) {
      // The count stands still.
    }
    return total;
  }

  private static Map<String, Long> read() throws IOException {
    Set<String> own = new HashSet<>();
    try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(Path.of("/proc/self/fd"))) {
      for (Path descriptor : descriptors) {
        try {
          own.add(Files.readSymbolicLink(descriptor).toString());
        } catch (NoSuchFileException closedMeanwhile) {
          // Its last drops are lost with it.
        }
      }
    }
    Map<String, Long> drops = new HashMap<>();
    for (Path table : List.of(Path.of("/proc/self/net/udp"), Path.of("/proc/self/net/udp6"))) {
      for (String row : Files.exists(table) ? Files.readAllLines(table) : List.<String>of()) {
        String[] columns = row.strip().split(" +", -1);
        if (columns.length > INODE_COLUMN
            && own.contains("socket:[" + columns[INODE_COLUMN] + "]")) {
          drops.put(columns[INODE_COLUMN], Long.parseLong(columns[columns.length - 1]));
        }
      }
    }
    return drops;
  }
}
