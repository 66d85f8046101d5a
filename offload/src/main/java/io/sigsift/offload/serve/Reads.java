package io.sigsift.offload.serve;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.RecvByteBufAllocator;
import java.util.function.IntSupplier;

/**
 * Reports the end of a client's input instead of letting Netty close the channel, since the client
 * still waits for its replies. Netty's own option for that does not cover Unix sockets. It also
 * keeps each read within what the connection has room for.
 */
final class Reads implements RecvByteBufAllocator {
  private final RecvByteBufAllocator buffers =
      new AdaptiveRecvByteBufAllocator().maxMessagesPerRead(4);
  private final Runnable whenInputEnds;
  private final IntSupplier mostBytes;

  /** The action must stop the channel's reading. */
  Reads(Runnable whenInputEnds, IntSupplier mostBytes) {
    this.mostBytes = mostBytes;
    this.whenInputEnds = whenInputEnds;
  }

  @Override
  @SuppressWarnings("deprecation") // Handle is the declared type, although Netty has deprecated it.
  public Handle newHandle() {
    return new DelegatingHandle(buffers.newHandle()) {
      @Override
      public ByteBuf allocate(ByteBufAllocator allocator) {
        return allocator.ioBuffer(Math.min(guess(), mostBytes.getAsInt()));
      }

      @Override
      public void lastBytesRead(int bytes) {
        super.lastBytesRead(Math.max(bytes, 0));
        if (bytes < 0) {
          whenInputEnds.run();
        }
      }
    };
  }
}
