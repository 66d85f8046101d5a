package io.sigsift.pipeline;

import io.sigsift.DsseVersion;
import io.sigsift.LvsDialect;
import io.sigsift.ReplayField;
import io.sigsift.ReplayScope;
import java.io.File;
import java.io.Serializable;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The options of a verifier as given, before any file is read. Those that name files stay on this
 * machine.
 */
public final class Settings implements Serializable {
  public static final int DEFAULT_NONCE_WINDOW = 100_000;

  /** A key file, and the NDN name bound to it if any. */
  public record KeyPath(@Nullable String name, Path path) {
    /** {@code NAME=PATH} splits at the last '=', unless the whole of it is an existing path. */
    public static KeyPath parse(String text) {
      int split = text.lastIndexOf('=');
      return split < 0 || new File(text).exists()
          ? new KeyPath(null, pathOf(text))
          : new KeyPath(text.substring(0, split), pathOf(text.substring(split + 1)));
    }
  }

  /** An empty path would mean the working directory, and with it every key that lies there. */
  public static Path pathOf(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("a path is empty");
    }
    return Path.of(text);
  }

  public final transient List<KeyPath> trust = new ArrayList<>();
  public final transient List<KeyPath> secrets = new ArrayList<>();
  public final transient List<Path> certificates = new ArrayList<>();
  public boolean anyPolicy;
  public transient @Nullable Path policyFile;
  public @Nullable String policySection;
  public LvsDialect lvsDialect = LvsDialect.PYTHON_NDN;
  public boolean refuseSha1;
  public @Nullable Instant at;
  public ReplayScope replayScope = ReplayScope.RECEIVER;
  public Duration gracePeriod = Duration.ofSeconds(60);
  public int nonceWindow = DEFAULT_NONCE_WINDOW;
  public long firstSequenceNumber;
  public final Set<ReplayField> requiredFields = EnumSet.noneOf(ReplayField.class);
  public final List<String> signedPrefixes = new ArrayList<>();
  public final Set<String> payloadTypes = new HashSet<>();
  public int threshold = 1;
  public @Nullable DsseVersion dsseVersion;
  public boolean checkPayload;
  public boolean allowUnsigned;

  /** Whether carried Data gets records; null for the default, which differs by entrance. */
  public @Nullable Boolean carried;

  public int threads = Runtime.getRuntime().availableProcessors();
  public String engine = "conscrypt";
  public boolean cache = true;
  public transient Consumer<String> warnings =
      message -> System.getLogger("io.sigsift").log(System.Logger.Level.WARNING, message);

  /** Takes the value of the {@code hmac} option. */
  public void addSecret(String text) {
    KeyPath named = KeyPath.parse(text);
    if (named.name() == null) {
      throw new IllegalArgumentException("--hmac takes NAME=PATH, but '" + text + "' names no key");
    }
    secrets.add(named);
  }

  /** Takes the value of the {@code lvs-dialect} option. */
  public void chooseDialect(String text) {
    lvsDialect =
        Stream.of(LvsDialect.values())
            .filter(dialect -> dialect.code().equalsIgnoreCase(text))
            .findFirst()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "the LVS dialect '" + text + "' is neither python-ndn nor ndnd"));
  }

  /** Takes the value of the {@code policy} option: {@code default}, {@code any} or a file. */
  public void choosePolicy(String text) {
    anyPolicy = text.equals("any");
    policyFile = anyPolicy || text.equals("default") ? null : pathOf(text);
  }
}
