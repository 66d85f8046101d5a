package io.sigsift.ledger;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What the unrelated frames were, and which of them could hide packets. One reader writes it. */
public final class OtherTraffic {
  /** Room for every port of TCP and UDP. */
  private static final int MAX_KINDS = 1 << 18;

  private static final int SHOWN = 5;
  private static final int NO_NUMBER = -1;
  private static final Kind OTHERS = Kind.of("others");

  /** How far a sort of traffic can be seen into. */
  public enum Veil {
    NONE,
    ENCRYPTED,
    /** A whole packet lies in it, behind a header that is not known. */
    ENCAPSULATED
  }

  /** A sort of traffic: a protocol, and its port or number if it has one. */
  public record Kind(String protocol, int number, Veil veil) implements Comparable<Kind> {
    private static final Comparator<Kind> ORDER =
        Comparator.comparing(Kind::protocol)
            .thenComparingInt(Kind::number)
            .thenComparing(Kind::veil);

    public static Kind of(String protocol) {
      return of(protocol, NO_NUMBER);
    }

    public static Kind of(String protocol, int number) {
      return new Kind(protocol, number, Veil.NONE);
    }

    /** Traffic between two ports goes by the lower, which is mostly the server's. */
    public static Kind ofPorts(String protocol, int source, int destination) {
      return of(protocol, Math.min(source, destination));
    }

    public Kind behind(Veil other) {
      return new Kind(protocol, number, other);
    }

    @Override
    public int compareTo(Kind other) {
      return ORDER.compare(this, other);
    }

    @Override
    public String toString() {
      return number == NO_NUMBER ? protocol : protocol + " " + number;
    }
  }

  /** The frames of one sort. */
  public record Share(Kind kind, long frames) {}

  private final Map<Kind, long[]> counts = new HashMap<>();
  private final Map<Kind, long[]> veiled = new HashMap<>();

  /** With a count of 0, the frame is counted for another of its parts, but its veil still shows. */
  public void add(Kind kind, long frames) {
    if (frames > 0) {
      count(counts, kind.veil() == Veil.NONE ? kind : kind.behind(Veil.NONE), frames);
    }
    if (kind.veil() != Veil.NONE) {
      count(veiled, kind, Math.max(frames, 1));
    }
  }

  /** Every sort, the largest first. */
  public List<Share> shares() {
    return largestFirst(counts);
  }

  /** The largest few sorts in words, such as {@code 12 UDP port 53, 3 ARP}. */
  public String largest() {
    return list(shares());
  }

  /** A sentence for each sort of veil behind which packets may have gone unseen. */
  public List<String> notes() {
    List<Share> all = largestFirst(veiled);
    return List.of(Veil.ENCAPSULATED, Veil.ENCRYPTED).stream()
        .map(veil -> all.stream().filter(share -> share.kind().veil() == veil).toList())
        .filter(shares -> !shares.isEmpty())
        .map(
            shares ->
                (shares.get(0).kind().veil() == Veil.ENCRYPTED
                        ? "any NDN inside encrypted frames was not checked: "
                        : "NDN or CCNx packets inside an encapsulation that sigsift cannot open"
                            + " were not checked, in these frames: ")
                    + list(shares))
        .toList();
  }

  private static void count(Map<Kind, long[]> table, Kind kind, long frames) {
    Kind counted =
        table.size() < MAX_KINDS || table.containsKey(kind) ? kind : OTHERS.behind(kind.veil());
    table.computeIfAbsent(counted, first -> new long[1])[0] += frames;
  }

  private static List<Share> largestFirst(Map<Kind, long[]> table) {
    return table.entrySet().stream()
        .map(entry -> new Share(entry.getKey(), entry.getValue()[0]))
        .sorted(Comparator.comparingLong(Share::frames).reversed().thenComparing(Share::kind))
        .toList();
  }

  private static String list(List<Share> shares) {
    StringBuilder text = new StringBuilder();
    for (Share share : shares.subList(0, Math.min(SHOWN, shares.size()))) {
      text.append(String.format(Locale.ROOT, ", %,d %s", share.frames(), share.kind()));
    }
    if (shares.size() > SHOWN) {
      long rest = shares.stream().skip(SHOWN).mapToLong(Share::frames).sum();
      text.append(String.format(Locale.ROOT, ", %,d other", rest));
    }
    return text.isEmpty() ? "" : text.substring(2);
  }
}
