package io.sigsift.knowledge;

import io.sigsift.cache.ResultCache;
import io.sigsift.crypto.Engines;
import io.sigsift.option.Setting;
import io.sigsift.option.Settings;
import io.sigsift.option.Spelling;
import io.sigsift.option.Syntax;
import io.sigsift.option.TimeSyntax;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The options that bear on every format alike.
 *
 * @param at the clock for input without times; null for the time of reading
 * @param allowUnsigned whether digest and unsigned records pass
 * @param carried whether carried packets get records; null if the options do not say
 * @param noticeMillis how long before its end a certificate earns a warning
 * @param threads the number of workers
 * @param cacheEntries the size of the result cache; 0 if the caches are off
 */
public record RunRules(
    @Nullable Instant at,
    boolean allowUnsigned,
    @Nullable Boolean carried,
    long noticeMillis,
    int threads,
    int cacheEntries) {
  private static final int MAX_THREADS = 1024;
  private static final int MIN_CACHE_ENTRIES = 4;
  private static final int MAX_CACHE_ENTRIES = 1 << 26;

  public static final Setting<Boolean> CARRIED =
      Setting.of(
          "carried",
          "check|ignore",
          Syntax.either("check", "ignore"),
          "Whether Data inside another packet is checked. Default: check, but ignore in serve and"
              + " guard.");

  public static final Setting<Instant> AT =
      Setting.of(
              "at",
              "TIME",
              TimeSyntax::time,
              "The clock for input without timestamps. Default: now.")
          .requiring(
              time -> Math.abs(time.getEpochSecond()) < Long.MAX_VALUE / 4000,
              "the time is out of range");

  public static final Setting<Boolean> ALLOW_UNSIGNED =
      Setting.flag(
          "allow-unsigned",
          "Let every digest and unsigned record pass, though anyone can make one. --accept does"
              + " that for one prefix.");

  public static final Setting<Duration> WARN_EXPIRY =
      Setting.of(
              "warn-expiry",
              "DURATION",
              TimeSyntax::duration,
              "Warn of anchors, and certificates in use, that end within this time. Default: 14d.")
          .orElse(Duration.ofDays(14))
          .requiring(
              notice -> !notice.isNegative() && notice.compareTo(Duration.ofDays(365_000)) <= 0,
              "--warn-expiry must be from 0 to 1000 years");

  public static final Setting<Integer> THREADS =
      Setting.of(
              "threads", "N", Syntax::number, "Worker threads. Default: the processors available.")
          .requiring(
              threads -> threads >= 1 && threads <= MAX_THREADS,
              "the number of threads must be from 1 to " + MAX_THREADS);

  public static final Setting<String> ENGINE =
      Setting.of(
              "engine",
              String.join("|", Engines.NAMES),
              RunRules::engine,
              "What verifies signatures. Default: conscrypt.")
          .orElse("conscrypt");

  public static final Setting<Boolean> NO_CACHE =
      Setting.flag("no-cache", "Switch the result and Merkle caches off.");

  public static final Setting<Integer> CACHE_SIZE =
      Setting.of(
              "cache-size",
              "N",
              Syntax::number,
              "Results that the cache holds, at 32 bytes each; rounded up to a power of two."
                  + " Default: "
                  + ResultCache.DEFAULT_ENTRIES
                  + ".")
          .orElse(ResultCache.DEFAULT_ENTRIES)
          .requiring(
              entries -> entries >= 1 && entries <= MAX_CACHE_ENTRIES,
              "the cache size must be from 1 to " + MAX_CACHE_ENTRIES);

  static final List<Setting<?>> SPEED = List.of(THREADS, ENGINE, NO_CACHE, CACHE_SIZE);

  static RunRules of(Settings settings) {
    int entries =
        Math.max(MIN_CACHE_ENTRIES, Integer.highestOneBit(2 * settings.get(CACHE_SIZE) - 1));
    return new RunRules(
        settings.find(AT),
        settings.get(ALLOW_UNSIGNED),
        settings.find(CARRIED),
        settings.get(WARN_EXPIRY).toMillis(),
        Objects.requireNonNullElse(
            settings.find(THREADS),
            Math.min(MAX_THREADS, Runtime.getRuntime().availableProcessors())),
        settings.get(NO_CACHE) ? 0 : entries);
  }

  /** Whether packets that are carried in captures and files get records. */
  public boolean carriedInFiles() {
    return carried == null || carried;
  }

  /** The same for packets that come one by one, where each gets one answer. */
  public boolean carriedInSinglePackets() {
    return carried != null && carried;
  }

  /** The time at which a packet without one of its own is judged. */
  public long clockMillis() {
    return at != null ? at.toEpochMilli() : System.currentTimeMillis();
  }

  private static String engine(String name) {
    if (!Engines.NAMES.contains(name)) {
      throw new IllegalArgumentException(
          "unknown engine '"
              + name
              + "'; choose one of "
              + String.join(", ", Engines.NAMES)
              + Spelling.hint(name, Engines.NAMES));
    }
    return name;
  }
}
