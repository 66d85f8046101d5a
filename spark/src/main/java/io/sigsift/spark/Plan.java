package io.sigsift.spark;

import io.sigsift.capture.InputReader;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Failures;
import io.sigsift.packet.PacketSink;
import io.sigsift.packet.Sighting;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.Formats;
import io.sigsift.pipeline.GivenPacket;
import io.sigsift.pipeline.Shipment;
import io.sigsift.pipeline.WholePackets;
import io.sigsift.trust.Discovery;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * What every task needs. It is broadcast, so the tasks of one executor share its chains and caches.
 */
final class Plan implements Serializable {
  private static final System.Logger LOG = System.getLogger("io.sigsift");

  private final Shipment shipment;
  private final SerializableConfiguration hadoop;
  private final List<GivenPacket> found;
  private final boolean strict;
  private transient @Nullable Local local;

  /**
   * The plan as one machine uses it. Its coverage takes the limits on keys, which concern every
   * file.
   */
  record Local(Configuration configuration, Formats formats, Coverage coverage) {}

  Plan(
      Shipment shipment,
      SerializableConfiguration hadoop,
      List<GivenPacket> found,
      boolean strict) {
    this.shipment = shipment;
    this.hadoop = hadoop;
    this.found = found;
    this.strict = strict;
  }

  Plan with(List<GivenPacket> certificates) {
    return new Plan(shipment, hadoop, certificates, strict);
  }

  synchronized Local local() throws IOException {
    if (local == null) {
      Configuration configuration = shipment.unpack(found, Plan::warn);
      Coverage coverage = new Coverage();
      local =
          new Local(configuration, new Formats(configuration, coverage, Discovery.NONE), coverage);
    }
    return local;
  }

  void read(String file, PacketSink sink, Coverage coverage) throws IOException {
    Path path = new Path(file);
    InputReader reader =
        Formats.reader(sink, coverage, local().configuration().carriedInFiles(), false);
    try (InputStream in = path.getFileSystem(hadoop.value()).open(path)) {
      reader.read(file, in);
    } catch (IOException e) {
      throw Failures.in(file, e);
    }
    reader.finish();
  }

  /** The packets of a file that each bring a certificate or key which it had not yet shown. */
  List<GivenPacket> certificatesIn(String file) throws IOException {
    Formats seen = new Formats(local().configuration(), new Coverage(), Discovery.NONE);
    List<GivenPacket> certificates = new ArrayList<>();
    WholePackets sink =
        (origin, format, bytes, from, to) -> {
          long before = seen.learnt();
          long frame = origin.nextRecord();
          if (seen.learn(file, frame, format, bytes, from, to) && seen.learnt() > before) {
            certificates.add(
                new GivenPacket(
                    new Sighting(file, frame), format, Arrays.copyOfRange(bytes, from, to)));
          }
        };
    read(file, sink, new Coverage());
    return certificates;
  }

  /** Nothing that went unchecked stays silent. */
  void report(String where, Coverage coverage) {
    coverage.otherTraffic().notes().forEach(note -> warn(where + ": " + note));
    for (String cause : coverage.unchecked()) {
      if (strict) {
        throw new IllegalStateException(where + ": unchecked: " + cause);
      }
      warn(where + ": unchecked: " + cause);
    }
  }

  static void warn(String message) {
    LOG.log(System.Logger.Level.WARNING, message);
  }
}
