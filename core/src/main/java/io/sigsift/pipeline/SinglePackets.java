package io.sigsift.pipeline;

import io.sigsift.packet.Coverage;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import io.sigsift.packet.PacketSink;
import io.sigsift.trust.Discovery;
import io.sigsift.trust.ReplayTable;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** Verifies packets one by one on their callers' threads, with shared keys and replay state. */
public final class SinglePackets {
  private final Configuration configuration;
  private final Formats formats;
  private final ReplayTable replay;
  private final Queue<Desk> idle = new ConcurrentLinkedQueue<>();
  private final AtomicLong calls = new AtomicLong();

  public SinglePackets(Configuration configuration) {
    Coverage coverage = new Coverage();
    this.configuration = configuration;
    this.formats = new Formats(configuration, coverage, Discovery.NONE);
    this.replay = new ReplayTable(configuration.replay(), coverage, Limits.REPLAY_BYTES);
  }

  /** Verifies a message; the mapper must copy what it keeps of the packet. */
  public <T> T verify(byte[] message, Function<Packet, T> mapper) {
    Desk desk = Objects.requireNonNullElseGet(idle.poll(), Desk::new);
    Packet packet = desk.judge(message);
    if (packet.freshness.signer != null) {
      synchronized (replay) {
        replay.apply(packet);
      }
    }
    T result = mapper.apply(packet);
    idle.add(desk);
    return result;
  }

  /** What one call needs; it is pooled, since a thread-local would outlive the verifier. */
  private final class Desk implements PacketSink {
    private final Judges judges = formats.newJudges();
    private final SingleMessage single = new SingleMessage();
    private final Origin origin = new Origin();
    private final Packet packet = new Packet();

    Packet judge(byte[] message) {
      origin.frame = calls.incrementAndGet();
      single.unwrap(origin, message, 0, message.length, this);
      if (packet.damage == null && !packet.nack) {
        formats.learn(
            packet.input, packet.frame, packet.format, packet.bytes, packet.from, packet.to);
      }
      packet.clockMillis = configuration.clockMillis();
      packet.keysKnown = Long.MAX_VALUE;
      judges.judge(packet);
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
    public void damaged(
        Origin where, Damage damage, Format format, byte[] bytes, int from, int to) {
      packet(where, format, bytes, from, to);
      packet.damage = damage;
    }
  }
}
