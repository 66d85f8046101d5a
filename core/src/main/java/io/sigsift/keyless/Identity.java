package io.sigsift.keyless;

import static java.util.Objects.requireNonNull;

import io.sigsift.option.Setting;
import io.sigsift.option.Settings;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A signer that the user accepts.
 *
 * @param name the URI or e-mail address in its certificate, or an expression for that
 * @param isExpression whether the name is an expression, which must match as a whole
 * @param issuer the OIDC issuer; empty for certificates that have none
 */
public record Identity(String name, boolean isExpression, String issuer) implements Serializable {
  public static final Setting<String> NAME =
      Setting.of(
          "identity",
          "TEXT",
          Function.identity(),
          "With a Sigstore trusted root: the signer's URI or e-mail address.");

  public static final Setting<String> EXPRESSION =
      Setting.of(
          "identity-regexp",
          "RE",
          Function.identity(),
          "The same as an expression (RE2), which must match all of it.");

  public static final Setting<String> ISSUER =
      Setting.of(
          "issuer",
          "URL",
          Function.identity(),
          "The OIDC issuer that must have vouched for that identity.");

  /** The tables {@code [signer.NAME]} of a configuration. It is no option of the command line. */
  public static final Setting<Identity> SIGNERS =
      Setting.<Identity>of(
              "signer",
              "",
              text -> {
                throw new IllegalArgumentException(
                    "a signer stands in a table [signer.NAME], with an identity and an issuer");
              },
              "")
          .taking(Setting.Arity.MANY);

  public Identity {
    requireNonNull(issuer);
    if (name.isEmpty()) {
      throw new IllegalArgumentException("the identity is empty");
    }
  }

  /** All that the options give, or IllegalArgumentException if one lacks a half. */
  public static List<Identity> of(Settings settings) {
    List<Identity> all = new ArrayList<>(settings.all(SIGNERS));
    String name = settings.find(NAME);
    String expression = settings.find(EXPRESSION);
    String issuer = settings.find(ISSUER);
    if (name != null || expression != null || issuer != null) {
      all.add(of(name, expression, issuer, "--"));
    }
    return List.copyOf(all);
  }

  /** {@code dashes} is what stands before an option's name in errors. */
  public static Identity of(
      @Nullable String name, @Nullable String expression, @Nullable String issuer, String dashes) {
    if (name != null && expression != null) {
      throw new IllegalArgumentException(
          "give " + dashes + "identity or " + dashes + "identity-regexp, not both");
    }
    if (name == null && expression == null) {
      throw new IllegalArgumentException(
          "an issuer needs "
              + dashes
              + "identity or "
              + dashes
              + "identity-regexp, since anyone can get a certificate");
    }
    if (issuer == null) {
      throw new IllegalArgumentException(
          "an identity needs " + dashes + "issuer, since any issuer could claim that name");
    }
    return new Identity(name != null ? name : requireNonNull(expression), name == null, issuer);
  }

  @Override
  public String toString() {
    return (isExpression ? "matching " : "")
        + name
        + " from "
        + (issuer.isEmpty() ? "no issuer" : issuer);
  }
}
