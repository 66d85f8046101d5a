package io.sigsift.option;

import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who may sign what. Each format that has chains reads this in its own way.
 *
 * @param any whether every key with a valid chain may sign any name
 * @param file the rules that decide instead, if there are any
 */
public record PolicyChoice(boolean any, @Nullable Material file) implements Filed, Serializable {
  public static final Setting<PolicyChoice> SETTING =
      Setting.ofFiles(
              "policy",
              "default|any|PATH",
              PolicyChoice::parse,
              "Who may sign what. default: a certified key signs only names under its identity."
                  + " any: every key with a valid chain signs any name. PATH: an ndn-cxx validator"
                  + " configuration or a compiled LVS schema.")
          .orElse(new PolicyChoice(false, null));

  public static PolicyChoice parse(String text, Path folder) {
    if (text.equals("any") || text.equals("default")) {
      return new PolicyChoice(text.equals("any"), null);
    }
    Material file = Material.at(text, folder);
    String hint =
        Files.exists(folder.resolve(text)) ? "" : Spelling.hint(text, List.of("any", "default"));
    if (!hint.isEmpty()) {
      throw new IllegalArgumentException("'" + text + "' is neither a policy nor a file" + hint);
    }
    return new PolicyChoice(false, file);
  }

  @Override
  public String toString() {
    return file != null ? file.toString() : any ? "any" : "default";
  }
}
