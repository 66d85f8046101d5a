package io.sigsift.delivery;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Random;

/** Captures what a sender sent, with a random mix of the faults of real captures. */
final class Tap {
  private static final long STEP_MICROS = 50;
  private static final long START_MICROS = Fixtures.NOW.getEpochSecond() * 1_000_000;

  private record Seen(long micros, int point, byte[] frame) {}

  final boolean reorders;
  final boolean duplicates;
  final int points;

  /** Whether the capture points are interfaces of a pcapng file, or merged into one. */
  final boolean interfaces;

  final boolean loses;
  final boolean startsLate;

  /** The sent bytes that the capture has whole units of, and whether it has every unit. */
  final BitSet captured = new BitSet();

  final boolean complete;

  private final List<Seen> seen = new ArrayList<>();
  private final Random random;
  private boolean hasPartOfAUnit;

  Tap(Random random, Sender sender, boolean faithful) {
    this.random = random;
    reorders = random.nextInt(3) == 0;
    duplicates = random.nextInt(4) == 0;
    points = random.nextInt(3) == 0 ? 2 : 1;
    interfaces = random.nextBoolean();
    loses = !faithful && random.nextInt(3) == 0;
    startsLate = !faithful && random.nextInt(4) == 0;
    BitSet units = new BitSet();
    for (int point = 0; point < points; point++) {
      // Datagrams are copies only within 50 ms; the clocks of a stream's two ends may differ more.
      long skew =
          point
              * (sender.isStream() && random.nextBoolean()
                  ? random.nextInt(3_000_000)
                  : random.nextInt(2000));
      capture(sender, point, skew, units);
    }
    units.stream()
        .mapToObj(sender.units::get)
        .forEach(unit -> captured.set(unit.from(), unit.to()));
    // Fragments are joined for each interface, so there a part of them is a loss by itself.
    complete = units.cardinality() == sender.units.size() && !(interfaces && hasPartOfAUnit);
    seen.sort(Comparator.comparingLong(Seen::micros));
  }

  /** The frames in as many files, between which the clock may step. */
  List<byte[]> files(int count) {
    List<byte[]> files = new ArrayList<>();
    long step = 0;
    for (int i = 0; i < count; i++) {
      List<Seen> part = seen.subList(seen.size() * i / count, seen.size() * (i + 1) / count);
      files.add(interfaces ? pcapng(part, step) : pcap(part, step));
      // A step back stays short of the file's own start, which decides its place.
      long span = part.isEmpty() ? 0 : part.get(part.size() - 1).micros() - part.get(0).micros();
      step +=
          interfaces && points > 1
              ? 0
              : random.nextBoolean() ? -span / 2 : random.nextInt(2) * 3_600_000_000L;
    }
    return files;
  }

  private void capture(Sender sender, int point, long skew, BitSet units) {
    int first = startsLate ? random.nextInt(sender.units.size()) : 0;
    long micros = START_MICROS + skew;
    for (int unit = 0; unit < sender.units.size(); unit++) {
      boolean whole = true;
      int before = seen.size();
      for (byte[] frame : sender.units.get(unit).frames()) {
        micros += STEP_MICROS;
        if (unit < first || (loses && random.nextInt(12) == 0)) {
          whole = false;
          continue;
        }
        // Nothing overtakes a SYN, since nothing is sent before it is answered.
        boolean late = reorders && random.nextInt(4) == 0 && !(sender.isStream() && unit == 0);
        seen.add(new Seen(micros + (late ? random.nextInt(1500) : 0), point, frame));
        if (duplicates && random.nextInt(6) == 0) {
          seen.add(new Seen(micros + random.nextInt(1500), point, frame));
        }
      }
      hasPartOfAUnit |= !whole && seen.size() > before;
      // NDNLPv2 pieces in datagrams are joined for each interface too.
      boolean counts = point == 0 || !interfaces || sender.isStream();
      units.set(unit, (whole && counts) || units.get(unit));
    }
  }

  private static byte[] pcap(List<Seen> frames, long step) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(Frames.pcap());
    for (Seen each : frames) {
      long micros = each.micros() + step;
      out.writeBytes(
          ByteBuffer.allocate(16)
              .order(LITTLE_ENDIAN)
              .putInt((int) (micros / 1_000_000))
              .putInt((int) (micros % 1_000_000))
              .putInt(each.frame().length)
              .putInt(each.frame().length)
              .array());
      out.writeBytes(each.frame());
    }
    return out.toByteArray();
  }

  private byte[] pcapng(List<Seen> frames, long step) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(Frames.section(LITTLE_ENDIAN));
    for (int point = 0; point < points; point++) {
      out.writeBytes(Frames.description(LITTLE_ENDIAN, 1, 6));
    }
    frames.forEach(
        each ->
            out.writeBytes(
                Frames.enhanced(LITTLE_ENDIAN, each.point(), each.micros() + step, each.frame())));
    return out.toByteArray();
  }

  @Override
  public String toString() {
    return "reorders=%b duplicates=%b points=%d interfaces=%b loses=%b late=%b complete=%b"
        .formatted(reorders, duplicates, points, interfaces, loses, startsLate, complete);
  }
}
