package io.sigsift.trust;

import io.sigsift.RawData;
import io.sigsift.Verdict;
import io.sigsift.ndn.policy.Schema;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Chains, validity and policy as the manual words them: slow, and plain enough to be seen right. It
 * knows which key made each signature, so it does no cryptography.
 */
record Model(Rules rules, List<Signed> certificates, boolean anchorHasEveryName) {
  static final String ANCHOR_KEY_NAME = "/org/KEY/0";
  static final String ANCHOR_NAME = ANCHOR_KEY_NAME + "/self/1";
  static final byte[] ANCHOR = RawData.certificate(ANCHOR_NAME, 0).signed(0, ANCHOR_KEY_NAME);

  /** Notices need a locator with the issuer id i; all else is hierarchical. */
  static final String CONFIGURATION =
      """
      rule { id notices for data filter { type name regex <notice>$ }
        checker { type customized key-locator { type name regex <KEY><><i> } } }
      rule { id rest for data checker { type hierarchical }
        checker { type customized key-locator { type name name /org relation equal } } }
      """;

  static final Schema SCHEMA =
      new Schema()
          .rule("root", "/org/KEY/_/_/_")
          .rule("admin", "/org/_/KEY/_/i/_", "root", "admin")
          .rule("user", "/org/$u/KEY/_/_/_", "root", "user")
          .rule("device", "/org/$u/x/KEY/_/_/_", "user")
          .rule("note", "/org/$u/note", "user", "device")
          .rule("notice", "/org/_/notice", "admin");

  enum Rules {
    DEFAULT,
    ANY,
    VALIDATOR,
    PYTHON_NDN,
    NDND,
    /** Each policy under a prefix of its own, in one graph. */
    MIXED;

    static final Map<String, Rules> AREAS =
        Map.of("/org/a", VALIDATOR, "/org/a/x", ANY, "/org/b", NDND);

    Rules forName(String name) {
      return this != MIXED
          ? this
          : AREAS.keySet().stream()
              .filter(prefix -> isPrefix(prefix, name))
              .max(Comparator.comparing(String::length))
              .map(AREAS::get)
              .orElse(DEFAULT);
    }
  }

  /**
   * A packet, certificate or invitation.
   *
   * @param key the key that it holds, or -1
   * @param locator null for the signer's digest
   * @param invitation what it carries, if anything
   * @param invitees for an invitation, the prefix of the certificates that may sign
   */
  record Signed(
      String name,
      int key,
      int from,
      int to,
      boolean fresh,
      int signer,
      String locator,
      Signed invitation,
      String invitees,
      byte[] bytes) {
    String keyName() {
      return name.replaceFirst("/[^/]*/[^/]*$", "");
    }

    boolean isValidAt(int time) {
      return from <= time && time <= to;
    }
  }

  private static final Signed GIVEN =
      new Signed(ANCHOR_NAME, 0, 0, 0, true, 0, null, null, null, ANCHOR);

  Verdict verdict(Signed packet, int time) {
    if (isRightlySigned(packet, packet.name(), false, trustedAt(time), time)) {
      return Verdict.VALID;
    }
    List<Signed> known =
        Stream.concat(Stream.of(GIVEN), certificates.stream())
            .filter(holder -> mayMean(packet, holder, rules.forName(packet.name())))
            .toList();
    return known.isEmpty()
        ? Verdict.NO_KEY
        : known.stream().anyMatch(holder -> holder.key() == packet.signer())
            ? Verdict.UNTRUSTED
            : Verdict.INVALID;
  }

  /**
   * The anchor, then whatever those that are trusted so far have rightly signed, until none is new.
   */
  private List<Signed> trustedAt(int time) {
    List<Signed> trusted = new ArrayList<>(List.of(GIVEN));
    for (int before = 0; before < trusted.size(); ) {
      before = trusted.size();
      for (Signed certificate : certificates) {
        if (!trusted.contains(certificate)
            && certificate.isValidAt(time)
            && (certificate.fresh() || rules.forName(certificate.name()) != Rules.VALIDATOR)
            && isRightlySigned(certificate, certificate.name(), true, trusted, time)) {
          trusted.add(certificate);
        }
      }
    }
    return trusted;
  }

  private boolean isRightlySigned(
      Signed signed, String name, boolean link, List<Signed> trusted, int time) {
    Rules rules = this.rules.forName(name);
    if (signed.signer() == 0
        && (rules == Rules.DEFAULT || rules == Rules.ANY)
        && namesTheAnchorsKey(signed, rules)) {
      return true;
    }
    for (Signed signer : trusted) {
      if (signer.key() == signed.signer()
          && answers(signed, signer, rules)
          && mayRuleOn(signed, signer, rules)) {
        Signed invitation = signed.invitation();
        if (allows(name, signed.locator(), signer, link, rules)
            || (rules == Rules.NDND
                && invitation != null
                && invitation.isValidAt(time)
                && isPrefix(invitation.invitees(), signer.name())
                && isRightlySigned(invitation, name, link, trusted, time))) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean namesTheAnchorsKey(Signed signed, Rules rules) {
    return (anchorHasEveryName
            && signed.locator() != null
            && !signed.locator().contains("sha256digest"))
        || certificates.stream()
            .anyMatch(holder -> holder.key() == 0 && answers(signed, holder, rules));
  }

  private boolean mayRuleOn(Signed signed, Signed signer, Rules rules) {
    return switch (rules) {
      case DEFAULT, ANY, MIXED -> true;
      case VALIDATOR, PYTHON_NDN -> signed.locator() != null;
      case NDND ->
          signed.locator() != null
              && (!isPrefix(signed.locator(), signed.name()) || signer.equals(GIVEN));
    };
  }

  private boolean allows(String name, String locator, Signed signer, boolean link, Rules rules) {
    return switch (rules) {
      case ANY -> true;
      case DEFAULT, MIXED ->
          signer.equals(GIVEN) || isPrefix(identity(signer.name()), link ? identity(name) : name);
      case PYTHON_NDN, NDND -> SCHEMA.allows(name, signer.name());
      case VALIDATOR ->
          name.endsWith("/notice")
              ? locator.matches(".*/KEY/[^/]*/i(/.*)?")
              : (locator.matches(".*/KEY(/[^/]*){1,3}") && isPrefix(identity(locator), name))
                  || locator.matches("/org/KEY(/[^/]*){0,3}");
    };
  }

  /** Whether the certificate is one that the locator asks for. */
  private boolean answers(Signed signed, Signed holder, Rules rules) {
    String locator = signed.locator();
    if (locator != null && locator.contains("sha256digest")) {
      return mayMean(signed, holder, rules)
          && locator.equals(RawData.withDigest(holder.name(), holder.bytes()));
    }
    return mayMean(signed, holder, rules)
        && (locator == null || rules != Rules.VALIDATOR || isPrefix(locator, holder.name()));
  }

  /** Whether the certificate's key is tried. The anchor's name means its key alone. */
  private boolean mayMean(Signed signed, Signed holder, Rules rules) {
    String locator = signed.locator();
    if (locator == null) {
      return holder.key() == signed.signer();
    }
    return isPrefix(holder.keyName(), locator)
        ? holder.key() == 0 || !holder.keyName().equals(ANCHOR_KEY_NAME)
        : rules == Rules.VALIDATOR && isPrefix(locator, holder.keyName());
  }

  private static String identity(String name) {
    return name.substring(0, name.lastIndexOf("/KEY"));
  }

  private static boolean isPrefix(String prefix, String name) {
    return (name + "/").startsWith(prefix + "/");
  }
}
