package io.sigsift.offload.serve;

import java.io.Closeable;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The service whose socket a new one takes. It ends this connection last of all. */
public final class Predecessor implements Closeable {
  /** In place of a request's length, and longer than any. */
  static final long DISMISSAL = 0xffff_ffffL;

  /** A service that is told to stop ends sooner. */
  private static final long PATIENCE_SECONDS = 12;

  private final @Nullable SocketChannel connection;

  private Predecessor(@Nullable SocketChannel connection) {
    this.connection = connection;
  }

  static Predecessor at(SocketAddress socket) {
    try {
      return new Predecessor(SocketChannel.open(socket));
    } catch (IOException nobodyListens) {
      // Binding names the cause, if it is another.
      return new Predecessor(null);
    }
  }

  public boolean isThere() {
    return connection != null;
  }

  void dismiss() {
    try {
      if (connection != null) {
        connection.write(ByteBuffer.allocate(Integer.BYTES).putInt(0, (int) DISMISSAL));
      }
    } catch (IOException alreadyGone) {
      // That is all that was asked of it.
    }
  }

  /** Waits for it to end, and says whether it has. */
  public boolean awaitEnd() throws IOException {
    if (connection == null) {
      return true;
    }
    try (Selector selector = Selector.open()) {
      connection.configureBlocking(false).register(selector, SelectionKey.OP_READ);
      return selector.select(TimeUnit.SECONDS.toMillis(PATIENCE_SECONDS)) > 0;
    }
  }

  @Override
  public void close() throws IOException {
    if (connection != null) {
      connection.close();
    }
  }
}
