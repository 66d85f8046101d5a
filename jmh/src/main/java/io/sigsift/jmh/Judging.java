package io.sigsift.jmh;

import io.sigsift.Verdict;
import io.sigsift.datasets.Workload;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.Formats;
import io.sigsift.pipeline.Judges;
import io.sigsift.pipeline.Settings;
import io.sigsift.trust.Discovery;
import java.io.IOException;
import java.util.List;

/** A workload's packets, already in memory, judged one at a time on the calling thread. */
final class Judging {
  private final Configuration configuration;
  private final Format format;
  private final List<byte[]> packets;
  private final Packet[] one = {new Packet()};
  private final Origin origin = new Origin();

  Judging(Generated generated, Format format, Settings settings) throws IOException {
    if (format == Format.NDN) {
      settings.certificates.add(generated.file());
    }
    this.configuration = Configuration.load(settings);
    this.format = format;
    this.packets = generated.ownPackets();
  }

  /** With empty caches. */
  Judges newJudges() {
    return new Formats(configuration, new Coverage(), Discovery.NONE).newJudges();
  }

  void judgeAll(Judges judges) {
    for (byte[] bytes : packets) {
      one[0].load(origin, format, bytes, 0, bytes.length);
      one[0].clockMillis = Workload.START.toEpochMilli();
      one[0].keysKnown = Long.MAX_VALUE;
      judges.judge(one, 1);
      if (one[0].verdict != Verdict.VALID) {
        throw new IllegalStateException("a good packet was " + one[0].verdict.code());
      }
    }
  }
}
