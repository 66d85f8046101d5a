package io.sigsift.site;

import io.sigsift.Verdict;
import io.sigsift.option.Filed;
import io.sigsift.option.Material;
import io.sigsift.option.PolicyChoice;
import io.sigsift.option.Setting;
import io.sigsift.option.Spelling;
import io.sigsift.option.Syntax;
import io.sigsift.option.TimeSyntax;
import java.io.Serializable;
import java.nio.file.Path;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The options that are site rules. {@link Site} reads their prefixes. */
public final class SiteOptions {
  /** The value of {@code --accept}. */
  public record Acceptance(Set<Verdict> verdicts, String prefix) implements Serializable {
    public Acceptance {
      for (Verdict verdict : verdicts) {
        if (verdict == Verdict.VALID
            || verdict == Verdict.INVALID
            || verdict == Verdict.MALFORMED) {
          throw new IllegalArgumentException(
              "no rule can accept '"
                  + verdict.code()
                  + "' records: "
                  + (verdict == Verdict.VALID
                      ? "they pass anyway"
                      : "that would let forgeries through"));
        }
      }
      if (verdicts.isEmpty()) {
        throw new IllegalArgumentException("the rule for " + prefix + " names no verdict");
      }
      verdicts = EnumSet.copyOf(verdicts);
    }

    @Override
    public String toString() {
      return verdicts.stream().map(Verdict::code).collect(Collectors.joining(",")) + "=" + prefix;
    }
  }

  /** A value that holds under a prefix. */
  public record Under<T extends Filed>(String prefix, T value) implements Filed, Serializable {
    @Override
    public @Nullable Material file() {
      return value.file();
    }

    @Override
    public String toString() {
      return prefix + "=" + value;
    }
  }

  private static final List<String> ACCEPTABLE =
      List.of("digest", "unsigned", "incomplete", "unsupported", "no-key", "untrusted", "replayed");

  public static final Setting<Acceptance> ACCEPT =
      Setting.of(
              "accept",
              "VERDICT[,VERDICT]=PREFIX",
              SiteOptions::acceptance,
              "Records with these verdicts under PREFIX pass, marked as accepted. In a PREFIX, *"
                  + " stands for any one component.")
          .taking(Setting.Arity.MANY);

  public static final Setting<Under<PolicyChoice>> POLICY_FOR =
      Setting.ofFiles(
              "policy-for",
              "PREFIX=default|any|PATH",
              under("PREFIX=default|any|PATH", PolicyChoice::parse),
              "The policy for names under PREFIX. The longest prefix wins.")
          .taking(Setting.Arity.MANY);

  public static final Setting<Under<Material>> TRUST_FOR =
      Setting.ofFiles(
              "trust-for",
              "PREFIX=PATH",
              under("PREFIX=PATH", Material::at),
              "Like --trust, but only for packets under PREFIX.")
          .taking(Setting.Arity.MANY);

  public static final Setting<Material> DISTRUST =
      Setting.<Material>ofFiles(
              "distrust",
              "PATH",
              Material::at,
              "Keys that vouch for nothing, under any name. Wins over --trust.")
          .taking(Setting.Arity.MANY);

  public static final Setting<String> DISTRUST_NAME =
      Setting.of(
              "distrust-name",
              "PREFIX",
              Function.<String>identity(),
              "Keys and secrets whose names are under PREFIX vouch for nothing.")
          .taking(Setting.Arity.MANY);

  /** Each format that has signed Interests reads the prefixes in its own notation. */
  public static final Setting<String> REQUIRE_SIGNED =
      Setting.of(
              "require-signed",
              "PREFIX",
              Function.<String>identity(),
              "An Interest under this NDN or ccnx: prefix is invalid unless it is signed with a"
                  + " key.")
          .taking(Setting.Arity.MANY);

  public static final Setting<Instant> SINCE =
      Setting.of("since", "TIME", TimeSyntax::time, "Packets before this time get no record.");

  public static final Setting<Instant> UNTIL =
      Setting.of("until", "TIME", TimeSyntax::time, "Packets from this time on get no record.");

  public static final Setting<Material> CONFIG =
      Setting.<Material>ofFiles(
              "config",
              "FILE",
              Material::at,
              "Options in TOML, each under its long name. The command line adds to its lists, and"
                  + " overrides its single values.")
          .taking(Setting.Arity.MANY);

  public static final List<Setting<?>> SETTINGS =
      List.of(
          CONFIG,
          ACCEPT,
          POLICY_FOR,
          TRUST_FOR,
          DISTRUST,
          DISTRUST_NAME,
          REQUIRE_SIGNED,
          SINCE,
          UNTIL);

  private SiteOptions() {}

  public static boolean isCcnx(String prefix) {
    return prefix.strip().startsWith("ccnx:");
  }

  /** The warning for a prefix of {@link #REQUIRE_SIGNED} that protects nothing. */
  public static String unmetRequirement(String prefix) {
    return "--require-signed " + prefix + " matched no Interest";
  }

  private static Acceptance acceptance(String text) {
    int split = text.indexOf('=');
    if (split < 0 || text.startsWith("/")) {
      throw new IllegalArgumentException(
          "'" + text + "' is not VERDICT=PREFIX, as in digest=/site/ping");
    }
    Set<Verdict> verdicts = EnumSet.noneOf(Verdict.class);
    for (String word : text.substring(0, split).split(",", -1)) {
      verdicts.add(verdictOf(word.strip()));
    }
    return new Acceptance(verdicts, text.substring(split + 1));
  }

  private static Verdict verdictOf(String word) {
    for (Verdict verdict : Verdict.values()) {
      if (verdict.code().equalsIgnoreCase(word)) {
        return verdict;
      }
    }
    throw new IllegalArgumentException(
        "'"
            + word
            + "' is not one of "
            + String.join(", ", ACCEPTABLE)
            + Spelling.hint(word, ACCEPTABLE));
  }

  private static <T extends Filed> BiFunction<String, Path, Under<T>> under(
      String form, BiFunction<String, Path, T> syntax) {
    return (text, folder) -> {
      int split = Syntax.beforePath(text, folder);
      if (split < 0) {
        throw new IllegalArgumentException("'" + text + "' is not " + form);
      }
      return new Under<>(text.substring(0, split), syntax.apply(text.substring(split + 1), folder));
    };
  }
}
