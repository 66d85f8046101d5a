package io.sigsift.pipeline;

import static java.util.Objects.requireNonNull;

import io.sigsift.ledger.Coverage;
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
import org.jspecify.annotations.Nullable;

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

  /**
   * Verifies a message, and maps the record that answers for it; see {@link Packet#answerWith}. The
   * mapper must copy what it keeps of the packet.
   */
  public <T> T verify(byte[] message, Function<Packet, T> mapper) {
    Desk desk = Objects.requireNonNullElseGet(idle.poll(), Desk::new);
    T result = mapper.apply(desk.judge(message));
    idle.add(desk);
    return result;
  }

  /** What one call needs; it is pooled, since a thread-local would outlive the verifier. */
  private final class Desk {
    private final LonePacket lone = new LonePacket(configuration, formats, this::take);
    private final PacketSink sink =
        configuration.carriedInSinglePackets() ? Formats.withCarried(lone) : lone;
    private final SingleMessage single = new SingleMessage();
    private final Origin origin = new Origin();
    private @Nullable Packet answer;

    Packet judge(byte[] message) {
      origin.frame = calls.incrementAndGet();
      single.unwrap(origin, message, 0, message.length, sink);
      return requireNonNull(answer);
    }

    private void take(Packet packet) {
      if (packet.freshness.signer != null) {
        synchronized (replay) {
          replay.apply(packet);
        }
      }
      answer = packet.answerWith(answer, configuration.allowUnsigned());
    }
  }
}
