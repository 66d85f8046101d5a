package io.sigsift.sigstore;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.Reason;
import io.sigsift.crypto.key.Der;
import io.sigsift.keyless.Identity;
import io.sigsift.keyless.Keyless;
import io.sigsift.keyless.X509;
import java.io.IOException;
import java.net.URI;
import java.security.InvalidKeyException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The identities that the user accepts, each with its issuer. Immutable. */
final class Signers {
  private static final int EMAIL = 0x81;
  private static final int URI = 0x86;

  private record Accepted(Predicate<String> name, String issuer) {}

  private final List<Accepted> accepted = new ArrayList<>();

  Signers(List<Identity> identities) throws IOException {
    for (Identity identity : identities) {
      accepted.add(
          new Accepted(
              identity.isExpression() ? compile(identity.name()) : identity.name()::equals,
              identity.issuer()));
    }
  }

  /**
   * The identity is the alternative name, and never the subject. As in other verifiers, a URI goes
   * before an address.
   */
  static Keyless.Signer namedIn(X509 leaf) throws InvalidKeyException {
    Map<Integer, String> first = new HashMap<>();
    Der extension = leaf.extension(X509.ALTERNATIVE_NAME);
    for (Der names = extension == null ? new Der(new byte[0]) : extension.enter(Der.SEQUENCE);
        names.peek() >= 0; ) {
      first.putIfAbsent(names.peek(), new String(names.value(names.peek()), UTF_8));
    }
    return new Keyless.Signer(
        first.containsKey(URI) ? first.get(URI) : first.get(EMAIL), leaf.oidcIssuer(), null);
  }

  static String print(Keyless.Signer signer) {
    return Objects.requireNonNullElse(signer.identity(), "no URI or address")
        + " from "
        + (signer.issuer().isEmpty() ? "no issuer" : signer.issuer());
  }

  void check(Keyless.Signer signer) throws Refusal {
    String identity = signer.identity();
    Reason refusal = Reason.WRONG_IDENTITY;
    for (Accepted one : accepted) {
      if (identity != null && one.name().test(identity)) {
        if (one.issuer().equals(signer.issuer())) {
          return;
        }
        refusal = Reason.WRONG_ISSUER;
      }
    }
    throw new Refusal(refusal, print(signer));
  }

  private static Predicate<String> compile(String expression) throws IOException {
    try {
      // RE2/J is an automatic module, which jlink would refuse if this module required it.
      Signers.class.getModule().addReads(Class.forName("com.google.re2j.Pattern").getModule());
    } catch (ClassNotFoundException e) {
      throw new IOException("this program was built without com.google.re2j:re2j", e);
    }
    return Re2.compile(expression);
  }

  /**
   * Its time is linear, and signers choose their own names. Apart, so that it is linked only when
   * needed.
   */
  private static final class Re2 {
    private static final Pattern COUNT = Pattern.compile("(\\)?)\\{(?:\\d+,)?(\\d{1,9}),?}");
    private static final int MOST_COPIES = 100_000;

    /** RE2 writes counted repeats out, so those of groups may multiply. */
    private static boolean isTooLarge(String expression) {
      double ofGroups = 1;
      double largestOther = 1;
      for (Matcher count = COUNT.matcher(expression); count.find(); ) {
        int copies = Math.max(1, Integer.parseInt(count.group(2)));
        if (count.group(1).isEmpty()) {
          largestOther = Math.max(largestOther, copies);
        } else {
          ofGroups *= copies;
        }
      }
      return ofGroups * largestOther > MOST_COPIES;
    }

    static Predicate<String> compile(String expression) {
      if (isTooLarge(expression)) {
        throw new IllegalArgumentException("the repeats in '" + expression + "' make it too large");
      }
      try {
        return com.google.re2j.Pattern.compile(expression)::matches;
      } catch (com.google.re2j.PatternSyntaxException e) {
        throw new IllegalArgumentException(
            "'" + expression + "' is not an RE2 expression: " + e.getDescription(), e);
      }
    }
  }
}
