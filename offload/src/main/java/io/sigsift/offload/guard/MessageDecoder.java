package io.sigsift.offload.guard;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.sigsift.wire.Tlv;
import java.util.List;

/** Cuts a TCP stream into whole TLVs, as byte arrays. */
final class MessageDecoder extends ByteToMessageDecoder {
  private static final int MAX_MESSAGE_BYTES = 65_000;
  private static final int MAX_HEADER_BYTES = 18;

  private final Tlv element = new Tlv();
  private final Runnable whenLost;

  /** A length past any packet's means that the stream is lost; its bytes then come as they are. */
  MessageDecoder(Runnable whenLost) {
    this.whenLost = whenLost;
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    byte[] header = new byte[Math.min(in.readableBytes(), MAX_HEADER_BYTES)];
    in.getBytes(in.readerIndex(), header);
    if (!element.over(header, 0, header.length).header()) {
      return;
    }
    boolean lost = element.length > MAX_MESSAGE_BYTES;
    if (lost) {
      whenLost.run();
    }
    if (lost || element.value + element.length <= in.readableBytes()) {
      byte[] message = new byte[lost ? in.readableBytes() : element.value + (int) element.length];
      in.readBytes(message);
      out.add(message);
    }
  }
}
