package io.sigsift.ndn.policy;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One entry of a file in Boost's INFO syntax.
 *
 * @param key its keyword, in lower case
 * @param value its value; empty if it has none
 * @param line where it starts
 * @param children what its braces hold
 */
record InfoNode(String key, String value, int line, List<InfoNode> children) {
  List<InfoNode> all(String childKey) {
    return children.stream().filter(child -> child.key.equals(childKey)).toList();
  }

  @Nullable InfoNode optional(String childKey) throws Refusal {
    List<InfoNode> found = all(childKey);
    if (found.size() > 1) {
      throw found.get(1).refuse("'" + childKey + "' is given twice");
    }
    return found.isEmpty() ? null : found.get(0);
  }

  InfoNode one(String childKey) throws Refusal {
    InfoNode found = optional(childKey);
    if (found == null) {
      throw refuse("'" + key + "' lacks '" + childKey + "'");
    }
    return found;
  }

  /** The value of an entry that must have one, and no block. */
  String text() throws Refusal {
    if (value.isEmpty() || !children.isEmpty()) {
      throw refuse("'" + key + "' takes a value, and no block");
    }
    return value;
  }

  /** The value in lower case, which must be one of these. */
  String choice(String... choices) throws Refusal {
    String chosen = text().toLowerCase(Locale.ROOT);
    if (!List.of(choices).contains(chosen)) {
      throw refuse(
          "'" + key + " " + value + "' is not supported; choose " + String.join(" or ", choices));
    }
    return chosen;
  }

  /** Refuses anything else in the block, so that nothing is skipped in silence. */
  void allow(String... keys) throws Refusal {
    for (InfoNode child : children) {
      if (!List.of(keys).contains(child.key)) {
        throw child.refuse(
            "'" + child.key + "' is not expected here; expected " + String.join(", ", keys));
      }
    }
  }

  Refusal refuse(String cause) {
    return new Refusal(line, cause);
  }
}
