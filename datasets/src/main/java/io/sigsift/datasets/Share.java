package io.sigsift.datasets;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One entry of a workload's mix.
 *
 * @param format one of {@link #FORMATS}
 * @param algorithm a key algorithm in lower case, {@code hmac} or {@code digest}
 * @param weight its share of the packets, relative to the other entries
 */
public record Share(String format, String algorithm, int weight) {
  static final List<String> FORMATS =
      List.of("ndn", "interest", "ccnx", "ccnx1", "dsse", "dsse-0.1.0");
  static final List<String> ALGORITHMS =
      List.of("p256", "p384", "p521", "ed25519", "rsa2048", "rsa3072", "rsa4096", "hmac", "digest");

  private static final Pattern ENTRY = Pattern.compile("([^:]+):([^=]+)(?:=([1-9]\\d{0,5}))?");

  /** Reads a list such as {@code ndn:p256=3,ccnx:rsa2048}. */
  public static List<Share> parse(String text) {
    return Stream.of(text.split(",", -1))
        .map(
            entry -> {
              Matcher parts = ENTRY.matcher(entry.strip());
              if (!parts.matches()
                  || !FORMATS.contains(parts.group(1))
                  || !ALGORITHMS.contains(parts.group(2))) {
                throw new IllegalArgumentException(
                    "'"
                        + entry
                        + "' is not FORMAT:ALGORITHM[=WEIGHT] with a format of "
                        + FORMATS
                        + " and an algorithm of "
                        + ALGORITHMS);
              }
              Share share =
                  new Share(
                      parts.group(1),
                      parts.group(2),
                      parts.group(3) == null ? 1 : Integer.parseInt(parts.group(3)));
              if ((share.algorithm.equals("digest")
                      && !share.format.equals("ndn")
                      && !share.isCcnx1())
                  || (share.isCcnx1()
                      && List.of("p256", "p521", "ed25519").contains(share.algorithm))
                  || (share.algorithm.equals("hmac") && share.isEnvelope())
                  || (share.algorithm.equals("ed25519") && share.format.equals("ccnx"))) {
                throw new IllegalArgumentException(share.format + " has no " + share.algorithm);
              }
              return share;
            })
        .toList();
  }

  boolean isEnvelope() {
    return format.startsWith("dsse");
  }

  boolean isCcnx1() {
    return format.equals("ccnx1");
  }

  boolean isNdn() {
    return format.equals("ndn") || format.equals("interest");
  }
}
