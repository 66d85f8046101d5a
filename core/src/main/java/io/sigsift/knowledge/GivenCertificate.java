package io.sigsift.knowledge;

import io.sigsift.capture.Failures;
import io.sigsift.capture.InputReader;
import io.sigsift.capture.InputSource;
import io.sigsift.keyfile.KeyFile;
import io.sigsift.keyfile.Pib;
import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Protocol;
import io.sigsift.message.Sighting;
import io.sigsift.message.Tag;
import io.sigsift.option.Material;
import io.sigsift.option.Setting;
import io.sigsift.option.Settings;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * A packet that was given to complete chains.
 *
 * @param seen its file and position
 * @param tag its format's mark
 * @param bytes the packet
 */
public record GivenCertificate(Sighting seen, Tag tag, byte[] bytes) implements Serializable {
  public static final Setting<Material> CERTS =
      Setting.<Material>ofFiles(
              "certs",
              "PATH",
              Material::at,
              "NDN certificates (also ndnsec's pib.db), CCNx key objects or manifests that may"
                  + " complete a chain, but are not trusted by themselves.")
          .taking(Setting.Arity.MANY);

  /** In a folder, a file that holds none earns only a warning. */
  public static List<GivenCertificate> readAll(
      Settings settings, Formats formats, Consumer<String> warnings) throws IOException {
    List<GivenCertificate> found = new ArrayList<>();
    settings.forEach(
        CERTS,
        material -> {
          for (InputSource source : material.sources()) {
            try {
              read(source, formats, found);
            } catch (IOException e) {
              if (!material.isFolder()) {
                throw Failures.in(source.label(), e);
              }
              if (!KeyFile.isOfNdnsec(source.label())) {
                warnings.accept(source.label() + " is ignored: " + Failures.describe(e));
              }
            }
          }
        });
    return List.copyOf(found);
  }

  /** Each array is one whole packet, so none needs the search that a file does. */
  public static List<GivenCertificate> ofPackets(List<byte[]> packets, Formats formats) {
    List<GivenCertificate> found = new ArrayList<>();
    List<Protocol> protocols = formats.protocols(collecting(formats, found), new Coverage(), false);
    Origin origin = Origin.ofFile("the given certificates");
    for (byte[] packet : packets) {
      int before = found.size();
      for (Protocol protocol : protocols) {
        if (found.size() == before
            && packet.length > 0
            && protocol.measure(packet, 0, packet.length) == packet.length) {
          protocol.deliver(origin, packet, 0, packet.length);
        }
      }
      if (found.size() == before) {
        throw new IllegalArgumentException(
            "packet " + (before + 1) + " is no NDN certificate or CCNx key object");
      }
    }
    return found;
  }

  private static PacketSink collecting(Formats formats, List<GivenCertificate> found) {
    return (origin, tag, damage, bytes, from, to) -> {
      Sighting seen = new Sighting(origin.input, origin.nextRecord());
      byte[] certificate =
          damage != null
              ? null
              : formats.all().get(formats.indexOf(tag)).certificateIn(tag, bytes, from, to);
      if (certificate != null) {
        found.add(new GivenCertificate(seen, tag, certificate));
      }
    };
  }

  private static void read(InputSource source, Formats formats, List<GivenCertificate> found)
      throws IOException {
    int before = found.size();
    IOException noKeyFile = null;
    try (InputStream in = Material.open(source)) {
      byte[] read = in.readNBytes(Limits.KEY_FILE_BYTES + 1);
      byte[] head = Pib.isOne(read) ? Pib.read(read, source.path()).certificates() : read;
      ByteArrayOutputStream unwrapped = new ByteArrayOutputStream();
      try {
        if (head.length <= Limits.KEY_FILE_BYTES) {
          KeyFile.wrappedCertificates(head).forEach(unwrapped::writeBytes);
        }
      } catch (IOException e) {
        noKeyFile = KeyFile.looksWrapped(head) ? e : null;
      }
      InputReader reader = formats.reader(collecting(formats, found), new Coverage());
      reader.read(
          source.label(),
          unwrapped.size() > 0
              ? new ByteArrayInputStream(unwrapped.toByteArray())
              : new SequenceInputStream(new ByteArrayInputStream(head), in));
      reader.finish();
    } catch (IOException e) {
      throw noKeyFile != null ? noKeyFile : e;
    }
    if (found.size() == before) {
      throw noKeyFile != null
          ? noKeyFile
          : new IOException("it holds no NDN certificate or CCNx key object");
    }
  }
}
