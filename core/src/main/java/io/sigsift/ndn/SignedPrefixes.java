package io.sigsift.ndn;

import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.site.SiteOptions;
import io.sigsift.wire.Name;
import java.util.List;
import java.util.stream.IntStream;

/** The prefixes that take only Interests signed with a key, and which of them a run has met. */
public final class SignedPrefixes {
  private final List<Name> prefixes;

  /** Workers only ever set these, and the end of the run publishes them. */
  private final boolean[] met;

  public SignedPrefixes(List<Name> prefixes) {
    this.prefixes = prefixes;
    this.met = new boolean[prefixes.size()];
  }

  /** A warning for each prefix that no Interest lay under: a slip in it protects nothing. */
  public List<String> unmet() {
    return IntStream.range(0, met.length)
        .filter(i -> !met[i])
        .mapToObj(i -> SiteOptions.unmetRequirement(prefixes.get(i).toString()))
        .toList();
  }

  boolean cover(NdnPacket interest) {
    boolean covered = false;
    for (int i = 0; i < met.length; i++) {
      if (prefixes.get(i).isPrefixOf(interest.bytes, interest.name.value, interest.name.end)) {
        covered = true;
        if (!met[i]) {
          met[i] = true;
        }
      }
    }
    return covered;
  }
}
