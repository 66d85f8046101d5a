package io.sigsift.offload.client;

import io.sigsift.Reason;
import io.sigsift.Verdict;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A connection to the verdict service. One thread may {@link #send} while another calls {@link
 * #receive}; replies come in the order of the requests.
 *
 * <pre>{@code
 * try (VerdictClient client = VerdictClient.connect(UnixDomainSocketAddress.of("sigsift.sock"))) {
 *   boolean good = client.verify(packet).verdict() == Verdict.VALID;
 * }
 * }</pre>
 */
public final class VerdictClient implements Closeable {
  private static final int BUFFER_BYTES = 64 << 10;
  private static final Verdict[] VERDICTS = Verdict.values();

  /**
   * The answer to one request.
   *
   * @param verdict the verdict
   * @param reasonNumber the reason's number, or 0 for none
   */
  public record Reply(Verdict verdict, int reasonNumber) {
    /** Returns the reason, unless there is none or it is newer than this client. */
    public Optional<Reason> reason() {
      return Stream.of(Reason.values())
          .filter(reason -> reason.number() == reasonNumber)
          .findFirst();
    }
  }

  private final SocketChannel channel;
  private final ByteBuffer requests = ByteBuffer.allocate(BUFFER_BYTES);
  private final ByteBuffer replies = ByteBuffer.allocate(BUFFER_BYTES).flip();

  private VerdictClient(SocketChannel channel) {
    this.channel = channel;
  }

  /** Connects to a Unix or TCP socket. */
  public static VerdictClient connect(SocketAddress address) throws IOException {
    SocketChannel channel = SocketChannel.open(address);
    if (address instanceof InetSocketAddress) {
      channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
    }
    return new VerdictClient(channel);
  }

  /** Sends one request and waits for the next reply. */
  public Reply verify(byte[] packet) throws IOException {
    send(packet);
    flush();
    return receive();
  }

  /**
   * Queues a request. It may block until replies are read, since the service applies back-pressure.
   */
  public void send(byte[] packet) throws IOException {
    if (requests.remaining() < Integer.BYTES + packet.length) {
      flush();
    }
    requests.putInt(packet.length);
    if (requests.remaining() >= packet.length) {
      requests.put(packet);
    } else {
      flush();
      write(ByteBuffer.wrap(packet));
    }
  }

  /** Sends the queued requests. */
  public void flush() throws IOException {
    write(requests.flip());
    requests.clear();
  }

  /**
   * Waits for the next reply.
   *
   * @throws EOFException if the service has ended the connection
   */
  public Reply receive() throws IOException {
    while (replies.remaining() < 2) {
      int read = channel.read(replies.compact());
      replies.flip();
      if (read < 0) {
        throw new EOFException("the verdict service ended the connection");
      }
    }
    int number = replies.get();
    int reason = replies.get() & 0xff;
    for (Verdict verdict : VERDICTS) {
      if (verdict.number() == number) {
        return new Reply(verdict, reason);
      }
    }
    throw new ProtocolException("the reply has the unknown verdict " + number);
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private void write(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      channel.write(bytes);
    }
  }
}
