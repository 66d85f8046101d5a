package io.sigsift.pipeline;

import io.sigsift.packet.Damage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import io.sigsift.packet.PacketSink;

/**
 * Judges one packet at a time on the calling thread, as live input. One thread at a time may use
 * it.
 */
public final class LonePacket implements PacketSink {
  private final Packet[] one = {new Packet()};
  private final Packet packet = one[0];
  private final Configuration configuration;
  private final Formats formats;
  private final Judges judges;

  public LonePacket(Configuration configuration, Formats formats) {
    this.configuration = configuration;
    this.formats = formats;
    this.judges = formats.newJudges();
  }

  /**
   * Learns from and judges the packet that this sink was last given; the result holds until the
   * next.
   */
  public Packet judge() {
    if (packet.damage == null && !packet.nack) {
      formats.learn(
          packet.input, packet.frame, packet.format, packet.bytes, packet.from, packet.to);
    }
    packet.clockMillis = configuration.clockMillis();
    packet.keysKnown = formats.learnt();
    judges.judge(one, 1);
    return packet;
  }

  @Override
  public void packet(Origin where, Format format, byte[] bytes, int from, int to) {
    packet.load(where, format, bytes, from, to);
  }

  @Override
  public void nack(Origin where, byte[] bytes, int from, int to) {
    packet(where, Format.NDN, bytes, from, to);
    packet.nack = true;
  }

  @Override
  public void damaged(Origin where, Damage damage, Format format, byte[] bytes, int from, int to) {
    packet(where, format, bytes, from, to);
    packet.damage = damage;
  }
}
