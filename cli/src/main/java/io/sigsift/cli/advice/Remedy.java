package io.sigsift.cli.advice;

/**
 * A site rule that would admit a group of records.
 *
 * @param option {@code accept} or {@code policy-for}
 * @param value the option's value
 * @param known the case that the records fit
 */
public record Remedy(String option, String value, KnownCase known) {
  static final String ACCEPT = "accept";
  static final String POLICY_FOR = "policy-for";

  /** Whether it changes verdicts, and so may bring other problems to light. */
  public boolean changesPolicy() {
    return option.equals(POLICY_FOR);
  }

  /** The case, and why its healthy packets fail. */
  public String cause() {
    return known.title + (changesPolicy() ? ", where " + known.signing : ", sent without a key");
  }

  /** What the rule gives up. */
  public String price() {
    return (changesPolicy() ? "any key with a valid chain" : "anyone, without any key,")
        + " can then forge "
        + known.stake
        + ", and whatever else is under this prefix.";
  }

  /** One string for the rule, since a record's own hash code slows the start. */
  public String rule() {
    return "--" + option + " " + value;
  }
}
