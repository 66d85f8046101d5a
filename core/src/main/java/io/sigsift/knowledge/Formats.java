package io.sigsift.knowledge;

import io.sigsift.Kind;
import io.sigsift.bytes.Hierarchy;
import io.sigsift.capture.InputReader;
import io.sigsift.capture.TextFormat;
import io.sigsift.ccnx.CcnxFormat;
import io.sigsift.ccnx1.Ccnx1Format;
import io.sigsift.dsse.DsseFormat;
import io.sigsift.format.Format;
import io.sigsift.ledger.Coverage;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Protocol;
import io.sigsift.message.Tag;
import io.sigsift.ndn.NdnFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A list of formats, and the readers that find their packets. Immutable. */
public final class Formats {
  /** The one place that lists the formats. Where bytes could be of two, the earlier wins. */
  public static final Formats STANDARD =
      new Formats(List.of(new NdnFormat(), new CcnxFormat(), new Ccnx1Format(), new DsseFormat()));

  private final List<Format> all;
  private final Tag[] tags;
  private final int[] owners;

  private Formats(List<Format> all) {
    this.all = all;
    this.tags = all.stream().flatMap(format -> format.tags().stream()).toArray(Tag[]::new);
    this.owners =
        IntStream.range(0, all.size())
            .flatMap(index -> all.get(index).tags().stream().mapToInt(tag -> index))
            .toArray();
  }

  /** These and one more. */
  public Formats with(Format further) {
    return new Formats(Stream.concat(all.stream(), Stream.of(further)).toList());
  }

  public List<Format> all() {
    return all;
  }

  /** How the names are written that site rules can give prefixes of. */
  public List<Hierarchy> names() {
    return all.stream().flatMap(format -> Stream.ofNullable(format.names())).toList();
  }

  public Optional<Format> of(Kind kind) {
    return all.stream().filter(format -> format.kinds().contains(kind)).findFirst();
  }

  /** The place in {@link #all} of the format that a tag belongs to, or -1. */
  int indexOf(Tag tag) {
    for (int i = 0; i < tags.length; i++) {
      if (tags[i] == tag) {
        return owners[i];
      }
    }
    return -1;
  }

  public List<Protocol> protocols(PacketSink sink, Coverage coverage, boolean carried) {
    return all.stream()
        .flatMap(format -> Stream.ofNullable(format.newProtocol(sink, coverage, carried)))
        .toList();
  }

  public List<TextFormat> textFormats(PacketSink sink) {
    return all.stream().flatMap(format -> Stream.ofNullable(format.newTextFormat(sink))).toList();
  }

  /** A sink that gives this one each packet, and after it those that it carries. */
  public PacketSink withCarried(PacketSink sink) {
    PacketSink opening = sink;
    for (Format format : all) {
      opening = format.withCarried(opening);
    }
    return opening;
  }

  /** A reader of files that also hands on carried packets. */
  public InputReader reader(PacketSink sink, Coverage coverage) {
    return reader(sink, coverage, true, false);
  }

  public InputReader reader(PacketSink sink, Coverage coverage, boolean carried, boolean live) {
    return new InputReader(
        ordered -> protocols(ordered, coverage, carried),
        textFormats(sink),
        carried ? withCarried(sink) : sink,
        coverage,
        live);
  }
}
