package io.sigsift.datasets;

import io.sigsift.sign.Ccnx1Signer;
import java.time.Instant;
import java.util.List;

/** What to generate. The same values give the same bytes, on one Java version. */
public final class Workload {
  /** The time of the first frame; the certificates are valid for a century from it. */
  public static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

  public long seed = 1;

  /** The records to write, with copies, but without certificates and manifests. */
  public int packets = 100_000;

  public List<Share> mix = Share.parse("ndn:p256");

  /** The bytes of content in each packet. */
  public int size = 1100;

  /** The keys for each entry of the mix. */
  public int keys = 4;

  /** The exponent of the keys' popularity; at 0 they take turns. */
  public double zipf;

  /** How often each packet is seen. */
  public int copies = 1;

  /** The CCNx objects under one signature. */
  public int treeSize = 1;

  public Ccnx1Signer.Dialect dialect = Ccnx1Signer.Dialect.CEFORE;

  /** The share of packets with a planted fault. */
  public double faults;

  /** One packet in this many is forged, at even distances; 0 for none. */
  public int forgeEvery;

  /** Whether each NDN certificate follows its key's first packet, as it does on a network. */
  public boolean lateCertificates;

  public CaptureWriter.Container container = CaptureWriter.Container.PCAP;

  void check() {
    int largest = container == CaptureWriter.Container.RAW ? 1 << 20 : 60_000;
    require(packets >= 1, "the number of packets must be at least 1");
    require(
        size >= 1 && size <= largest,
        "the size must be from 1 to " + largest + " bytes in this container");
    require(keys >= 1 && keys <= 1_000_000, "the number of keys must be from 1 to 1000000");
    require(zipf >= 0 && zipf <= 10, "the Zipf exponent must be from 0 to 10");
    require(copies >= 1 && copies <= 1000, "the number of copies must be from 1 to 1000");
    require(treeSize >= 1 && treeSize <= 4096, "the tree size must be from 1 to 4096");
    require(faults >= 0 && faults <= 1, "the share of faults must be from 0 to 1");
    require(forgeEvery >= 0, "the distance between forgeries must not be negative");
    require(
        mix.stream().noneMatch(Share::isEnvelope)
            || (isEnvelopes() && container == CaptureWriter.Container.RAW),
        "DSSE envelopes go only in a raw file, and with no packets beside them");
  }

  public boolean isEnvelopes() {
    return mix.stream().allMatch(Share::isEnvelope);
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
