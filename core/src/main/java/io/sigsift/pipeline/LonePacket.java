package io.sigsift.pipeline;

import io.sigsift.packet.Damage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import io.sigsift.packet.PacketSink;
import java.util.function.Consumer;

/**
 * Judges each packet that it is given at once, on the calling thread, as live input. One thread at
 * a time may use it.
 */
public final class LonePacket implements PacketSink {
  private final Packet[] one = {new Packet()};
  private final Packet packet = one[0];
  private final Configuration configuration;
  private final Formats formats;
  private final Judges judges;
  private final Consumer<Packet> records;

  /** A record is only lent for the call. */
  public LonePacket(Configuration configuration, Formats formats, Consumer<Packet> records) {
    this.configuration = configuration;
    this.formats = formats;
    this.judges = formats.newJudges();
    this.records = records;
  }

  @Override
  public void packet(Origin where, Format format, byte[] bytes, int from, int to) {
    packet.load(where, format, bytes, from, to);
    formats.learn(packet.input, packet.frame, format, bytes, from, to);
    judge();
  }

  @Override
  public void nack(Origin where, byte[] bytes, int from, int to) {
    packet.load(where, Format.NDN, bytes, from, to);
    packet.nack = true;
    judge();
  }

  @Override
  public void damaged(Origin where, Damage damage, Format format, byte[] bytes, int from, int to) {
    packet.load(where, format, bytes, from, to);
    packet.damage = damage;
    judge();
  }

  private void judge() {
    packet.clockMillis = configuration.clockMillis();
    packet.keysKnown = formats.learnt();
    judges.judge(one, 1);
    records.accept(packet);
  }
}
