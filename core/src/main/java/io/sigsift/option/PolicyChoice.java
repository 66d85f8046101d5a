package io.sigsift.option;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Who may sign what. Each format that has chains reads this in its own way.
 *
 * @param any whether every key with a valid chain may sign any name
 * @param file the rules that decide instead, if there are any
 */
public record PolicyChoice(boolean any, @Nullable Material file) implements Serializable {
  public static final Setting<PolicyChoice> SETTING =
      Setting.of(
              "policy",
              "default|any|PATH",
              PolicyChoice::parse,
              "Who may sign what. default: a certified key signs only names under its identity."
                  + " any: every key with a valid chain signs any name. PATH: an ndn-cxx validator"
                  + " configuration or a compiled LVS schema.")
          .orElse(new PolicyChoice(false, null));

  private static PolicyChoice parse(String text) {
    boolean any = text.equals("any");
    return new PolicyChoice(
        any, any || text.equals("default") ? null : Material.at(Syntax.path(text)));
  }
}
