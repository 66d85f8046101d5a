package io.sigsift.ccnx1;

import io.sigsift.ccnx1.packet.Ccnx1Packet;
import io.sigsift.ccnx1.packet.Ccnx1Uri;
import io.sigsift.ccnx1.packet.Element;
import io.sigsift.site.SiteOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The {@code ccnx:} prefixes that take only Interests signed with a key, and which of them a run
 * has met.
 */
final class RequiredSignatures {

  /**
   * One prefix.
   *
   * @param uri as it was given
   * @param segments each one encoded; null stands for any
   */
  record Prefix(String uri, List<byte @Nullable []> segments) {
    /** Throws IllegalArgumentException with the cause. */
    static Prefix parse(String uri) {
      byte[] name = Ccnx1Uri.encode(uri);
      String[] texts = uri.split("/", -1);
      List<byte @Nullable []> segments = new ArrayList<>();
      for (Element segment = new Element().over(name, 0, name.length); segment.next(); ) {
        segments.add(
            texts[segments.size() + 1].equals("*")
                ? null
                : Arrays.copyOfRange(name, segment.from - Element.HEADER_BYTES, segment.to));
      }
      return new Prefix(uri, segments);
    }

    boolean covers(Ccnx1Packet packet) {
      Element segment = new Element().inside(packet.name);
      for (byte[] wanted : segments) {
        if (!segment.next()
            || (wanted != null
                && !Arrays.equals(
                    wanted,
                    0,
                    wanted.length,
                    packet.bytes,
                    segment.from - Element.HEADER_BYTES,
                    segment.to))) {
          return false;
        }
      }
      return true;
    }
  }

  private final List<Prefix> prefixes;

  /** Workers only ever set these, and the end of the run publishes them. */
  private final boolean[] met;

  RequiredSignatures(List<Prefix> prefixes) {
    this.prefixes = prefixes;
    this.met = new boolean[prefixes.size()];
  }

  List<String> unmet() {
    return IntStream.range(0, met.length)
        .filter(i -> !met[i])
        .mapToObj(i -> SiteOptions.unmetRequirement(prefixes.get(i).uri()))
        .toList();
  }

  boolean cover(Ccnx1Packet interest) {
    boolean covered = false;
    for (int i = 0; i < met.length; i++) {
      if (prefixes.get(i).covers(interest)) {
        covered = true;
        met[i] = true;
      }
    }
    return covered;
  }
}
