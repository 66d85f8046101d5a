package io.sigsift.offload.guard;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.offload.service.Address;
import io.sigsift.wire.FixedHeader;
import io.sigsift.wire.Tlv;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SocketChannel;
import java.util.Arrays;

/** A forwarder or a neighbour, on a real socket. */
final class Party implements Closeable {
  private final ByteChannel channel;
  private final ByteBuffer unread = ByteBuffer.allocate(1 << 17).flip();
  private SocketAddress peer;

  Party(ByteChannel channel) {
    this.channel = channel;
  }

  /** A UDP socket. It sends to whomever it was connected to, or has last heard from. */
  static Party udp(String host) throws IOException {
    return new Party(DatagramChannel.open().bind(new InetSocketAddress(host, 0)));
  }

  static Party calling(Address address) throws IOException {
    return address.isDatagram()
        ? udp(address.inet().getHostString()).connect(address)
        : new Party(SocketChannel.open(address.socket()));
  }

  Party connect(Address address) {
    peer = address.socket();
    return this;
  }

  Address address() throws IOException {
    return new Address("udp", ((DatagramChannel) channel).getLocalAddress());
  }

  Address peer() {
    return new Address("udp", peer);
  }

  void send(byte[]... messages) throws IOException {
    for (byte[] message : messages) {
      if (channel instanceof DatagramChannel datagrams) {
        datagrams.send(ByteBuffer.wrap(message), peer);
      } else {
        channel.write(ByteBuffer.wrap(message));
      }
    }
  }

  byte[] next() throws IOException {
    if (channel instanceof DatagramChannel datagrams) {
      peer = datagrams.receive(unread.clear());
      return Arrays.copyOf(unread.array(), unread.position());
    }
    while (nextLength() > unread.remaining()) {
      if (channel.read(unread.compact()) < 0) {
        throw new EOFException();
      }
      unread.flip();
    }
    byte[] message = new byte[nextLength()];
    unread.get(message);
    return message;
  }

  private int nextLength() {
    if (unread.remaining() >= FixedHeader.BYTES
        && FixedHeader.begins(unread.array(), unread.position(), unread.limit())) {
      return FixedHeader.packetLength(unread.array(), unread.position());
    }
    Tlv message = new Tlv().over(unread.array(), unread.position(), unread.limit());
    return message.next() && message.type != FixedHeader.VERSION
        ? message.end - message.start
        : Integer.MAX_VALUE;
  }

  void expect(byte[]... messages) throws IOException {
    for (byte[] message : messages) {
      assertThat(next()).isEqualTo(message);
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
