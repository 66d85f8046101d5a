package io.sigsift.capture;

import io.sigsift.link.Frame;
import io.sigsift.message.Origin;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * Finds the rotated captures among the files of a folder: those in one directory whose names are
 * equal but for their digits.
 */
final class Rotation {
  private static final Pattern DIGITS = Pattern.compile("[0-9]+");

  /** {@code tcpdump -z} compresses every file but the last. */
  private static final Pattern COMPRESSED = Pattern.compile("\\.(gz|zst|xz|bz2|lz4)$");

  private record Member(InputSource input, long firstNanos) {}

  /** Between equal times, {@code x2} comes before {@code x10}. */
  private static final Comparator<Member> ORDER =
      Comparator.comparingLong(Member::firstNanos)
          .thenComparingInt(member -> withoutSuffix(member.input().label()).length());

  private Rotation() {}

  /** Takes files sorted by path. Each rotated capture stands where its first file did. */
  static List<InputSource> arrange(List<InputSource> files) {
    return arrange(files, Rotation::firstTime);
  }

  /** The same where the {@linkplain #firstTime first times} are known. */
  static List<InputSource> arrange(
      List<InputSource> files, Function<InputSource, OptionalLong> firstTimes) {
    Set<String> plainNames = new HashSet<>();
    Set<String> twice = new HashSet<>();
    files.stream()
        .map(file -> withoutSuffix(file.label()))
        .filter(name -> !plainNames.add(name))
        .forEach(twice::add);
    Map<String, List<InputSource>> families = new LinkedHashMap<>();
    for (InputSource file : files) {
      // A file beside its own compressed copy is not continued by it.
      String plain = withoutSuffix(file.label());
      families
          .computeIfAbsent(
              familyOf(twice.contains(plain) ? file.label() : plain), key -> new ArrayList<>())
          .add(file);
    }
    Map<InputSource, List<InputSource>> replacements = new LinkedHashMap<>();
    for (List<InputSource> family : families.values()) {
      List<Member> captures = family.size() > 1 ? capturesIn(family, firstTimes) : List.of();
      captures.forEach(member -> replacements.put(member.input(), List.of()));
      if (!captures.isEmpty()) {
        List<InputSource> ordered = new ArrayList<>();
        captures.stream()
            .sorted(ORDER)
            .forEach(
                member ->
                    ordered.add(ordered.isEmpty() ? member.input() : member.input().continuing()));
        replacements.put(captures.get(0).input(), ordered);
      }
    }
    return files.stream()
        .flatMap(file -> replacements.getOrDefault(file, List.of(file)).stream())
        .toList();
  }

  private static String withoutSuffix(String label) {
    return COMPRESSED.matcher(label).replaceFirst("");
  }

  private static String familyOf(String label) {
    int name = Math.max(label.lastIndexOf('/'), label.lastIndexOf(File.separatorChar)) + 1;
    return label.substring(0, name) + DIGITS.matcher(label.substring(name)).replaceAll("");
  }

  private static List<Member> capturesIn(
      List<InputSource> family, Function<InputSource, OptionalLong> firstTimes) {
    List<Member> captures = new ArrayList<>();
    for (InputSource file : family) {
      firstTimes.apply(file).ifPresent(nanos -> captures.add(new Member(file, nanos)));
    }
    return captures;
  }

  /** Empty if it is no capture; a capture without times comes last. */
  private static OptionalLong firstTime(InputSource file) {
    FirstTime first = new FirstTime();
    try (InputStream in = file.open()) {
      return CaptureFile.read(in, first) ? OptionalLong.of(first.nanos) : OptionalLong.empty();
    } catch (IOException e) {
      // Reading it for its packets meets the same fault, and reports it.
      return OptionalLong.empty();
    }
  }

  private static final class FirstTime implements Frame.Sink {
    private long nanos = Long.MAX_VALUE;
    private boolean seen;

    @Override
    public void frame(Frame frame) {
      nanos = frame.timeNanos == Origin.NO_TIME ? nanos : frame.timeNanos;
      seen = true;
    }

    @Override
    public void unreadable(String cause) {}

    @Override
    public void other() {}

    @Override
    public boolean hasEnough() {
      return seen;
    }
  }
}
