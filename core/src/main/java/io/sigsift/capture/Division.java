package io.sigsift.capture;

import static java.util.Objects.requireNonNull;

import io.sigsift.ledger.Limits;
import io.sigsift.message.Origin;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Divides the files of a run into shares that can be read apart, with the same packets as a result.
 *
 * <p>A file bears on a later one if that takes up its connections and fragments, or may hold copies
 * of its packets. Files so linked, and all between them, are a <em>stretch</em>. A reader's state
 * cannot be handed over, so every share of a stretch reads all of it, and judges only its own
 * files. That pays because reading costs far less than verifying.
 */
public final class Division {
  /** Each further share reads the whole stretch once more. */
  private static final int MAX_SHARES_OF_A_STRETCH = 8;

  /** A file in the order of the run. */
  private static final class Entry {
    final Outline outline;
    final boolean continuesCapture;
    int firstInterface;

    /** The index of the earliest file that bears on it, or its own. */
    int needs;

    Entry(Outline outline, boolean continuesCapture, int index) {
      this.outline = outline;
      this.continuesCapture = continuesCapture;
      this.needs = index;
    }
  }

  private final List<Entry> files = new ArrayList<>();

  private Division() {}

  /**
   * Returns the shares in the order of the run.
   *
   * @param arguments for each input of the run, its file or all the files of its folder
   * @param readers how many shares can be read at a time
   */
  public static List<List<Place>> of(List<List<Outline>> arguments, int readers) {
    Division division = new Division();
    arguments.forEach(division::addFolder);
    division.linkConnections();
    division.linkCopies();
    double packetsEach = Math.max(1.0, (double) packetsOf(division.files) / readers);
    List<List<Place>> shares = new ArrayList<>();
    for (List<Entry> stretch : division.stretches()) {
      long wanted = Math.round(packetsOf(stretch) / packetsEach);
      shares.addAll(split(stretch, (int) Math.max(1, Math.min(wanted, MAX_SHARES_OF_A_STRETCH))));
    }
    return shares;
  }

  private void addFolder(List<Outline> outlines) {
    Map<InputSource, Outline> known = new LinkedHashMap<>();
    outlines.stream()
        .sorted(Comparator.comparing(Outline::label))
        .forEach(one -> known.put(InputSource.of(one.label(), InputStream::nullInputStream), one));
    for (InputSource file :
        Rotation.arrange(
            List.copyOf(known.keySet()), one -> requireNonNull(known.get(one)).firstTime())) {
      files.add(new Entry(requireNonNull(known.get(file)), file.continuesCapture(), files.size()));
    }
  }

  /** Takes the steps that a {@link CaptureSequence} would take from file to file. */
  private void linkConnections() {
    Outline.Span last = new Outline.Span(Origin.NO_TIME, Origin.NO_TIME);
    int open = -1;
    int firstInterface = 0;
    boolean mayRotate = true;
    for (int i = 0; i < files.size(); i++) {
      Entry file = files.get(i);
      Outline.Span frames = file.outline.frames();
      if (frames != null) {
        if (open >= 0
            && ((mayRotate && file.continuesCapture)
                || CaptureSequence.follows(last.toNanos(), frames.fromNanos()))) {
          file.needs = open;
        } else if (CaptureSequence.overlaps(last.fromNanos(), last.toNanos(), frames.fromNanos())) {
          firstInterface += CaptureSequence.INTERFACES_PER_FILE;
        }
        last = frames;
        open = i;
        mayRotate = true;
      } else if (file.outline.content() == Outline.Content.CAPTURE) {
        mayRotate &= file.continuesCapture;
      } else if (file.outline.content() == Outline.Content.OTHER) {
        open = -1;
      }
      file.firstInterface = firstInterface;
    }
  }

  /** Looks back from each file for as long as a reader would remember packets. */
  private void linkCopies() {
    List<Integer> remembered = new ArrayList<>();
    for (int i = 0; i < files.size(); i++) {
      Entry file = files.get(i);
      Outline.Span own = file.outline.copyable();
      if (own == null) {
        continue;
      }
      for (int earlier : remembered) {
        Outline.Span other = requireNonNull(files.get(earlier).outline.copyable());
        if (own.fromNanos() - Limits.COPY_WINDOW_NANOS <= other.toNanos()
            && other.fromNanos() - Limits.COPY_WINDOW_NANOS <= own.toNanos()) {
          file.needs = Math.min(file.needs, earlier);
          break;
        }
      }
      if (file.outline.copyableNanos() > Limits.COPY_MEMORY_NANOS) {
        remembered.clear();
      }
      remembered.add(i);
    }
  }

  private List<List<Entry>> stretches() {
    Deque<List<Entry>> stretches = new ArrayDeque<>();
    int end = files.size();
    int needed = end;
    for (int i = end - 1; i >= 0; i--) {
      needed = Math.min(needed, files.get(i).needs);
      if (needed == i) {
        stretches.addFirst(files.subList(i, end));
        end = i;
      }
    }
    return List.copyOf(stretches);
  }

  /** Makes at most this many shares, each of files in a row, with about as many packets. */
  private static List<List<Place>> split(List<Entry> stretch, int count) {
    // As a reader does, so that replay state never takes another run's packets for copies.
    long firstTransmission =
        ThreadLocalRandom.current().nextLong(Long.MAX_VALUE / 4, Long.MAX_VALUE / 2);
    double packetsEach = (packetsOf(stretch) + 1.0) / count;
    int[] owners = new int[stretch.size()];
    long before = 0;
    for (int i = 0; i < owners.length; i++) {
      long own = stretch.get(i).outline.packets();
      owners[i] = (int) ((before + own / 2.0) / packetsEach);
      before += own;
    }
    List<List<Place>> shares = new ArrayList<>();
    for (int owner : Arrays.stream(owners).distinct().toArray()) {
      List<Place> places = new ArrayList<>();
      for (int i = 0; i < owners.length; i++) {
        Entry file = stretch.get(i);
        places.add(
            new Place(
                file.outline.label(),
                file.continuesCapture,
                owners[i] == owner,
                file.firstInterface,
                firstTransmission));
      }
      shares.add(List.copyOf(places));
    }
    return shares;
  }

  private static long packetsOf(List<Entry> entries) {
    return entries.stream().mapToLong(entry -> entry.outline.packets()).sum();
  }
}
