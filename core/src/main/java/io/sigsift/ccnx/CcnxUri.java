package io.sigsift.ccnx;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.packet.Notation;
import io.sigsift.packet.Text;

/** Names as the reference's C library prints them in its percent mode. */
public final class CcnxUri implements Notation {
  public static final CcnxUri NOTATION = new CcnxUri();

  private static final byte[] SCHEME = "ccnx:/".getBytes(US_ASCII);

  private CcnxUri() {}

  @Override
  public void append(byte[] bytes, int from, int to, Text out) {
    out.append(SCHEME);
    Ccnb components = new Ccnb().over(bytes, from, to);
    for (boolean first = true; components.leaf(Tags.COMPONENT, Ccnb.BLOB); first = false) {
      (first ? out : out.append('/'))
          .appendComponent(bytes, components.valueFrom, components.valueTo);
    }
  }
}
