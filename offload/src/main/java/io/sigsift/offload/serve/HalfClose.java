package io.sigsift.offload.serve;

import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.RecvByteBufAllocator;

/**
 * Reports the end of a client's input instead of letting Netty close the channel, since the client
 * still waits for its replies. Netty's own option for that does not cover Unix sockets.
 */
final class HalfClose implements RecvByteBufAllocator {
  private final RecvByteBufAllocator buffers =
      new AdaptiveRecvByteBufAllocator().maxMessagesPerRead(4);
  private final Runnable whenInputEnds;

  /** The action must stop the channel's reading. */
  HalfClose(Runnable whenInputEnds) {
    this.whenInputEnds = whenInputEnds;
  }

  @Override
  @SuppressWarnings("deprecation") // Handle is the declared type, although Netty has deprecated it.
  public Handle newHandle() {
    return new DelegatingHandle(buffers.newHandle()) {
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
